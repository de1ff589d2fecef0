/** A process warning, of the one type that users filter by. */
export function warn(message: string, code?: string): void {
  process.emitWarning(message, { type: 'Xacml4gWarning', code });
}
