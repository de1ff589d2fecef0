/** A process warning, of the one type that users filter by. */
export function warn(message: string): void {
  process.emitWarning(message, 'Xacml4gWarning');
}
