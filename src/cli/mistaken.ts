import { Xacml4gError } from '../support/errors.js';

/** The error for a fault in a command's options or environment. */
export function mistaken(message: string): Xacml4gError {
  return new Xacml4gError('invalid-option', message);
}
