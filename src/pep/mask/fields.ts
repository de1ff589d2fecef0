import { Xacml4gError } from '../../support/errors.js';
import { quote } from '../../support/text.js';
import type { Obligation } from '../../xacml/response.js';

export const MASK_OBLIGATION = 'xacml4g:1.0:obligation:mask';

/** An empty name, a JSON Pointer, a JSONPath or a list. Read as one name, it would match nothing and mask nothing. */
const NOT_A_FIELD = /^$|^[/.]|^\$\.|[[*,]|\.\.|\.$/;

export function maskFailure(message: string): Xacml4gError {
  return new Xacml4gError('obligation-failed', message);
}

export function fieldsOf({ assignments }: Obligation): string[] {
  return assignments.map(({ attributeId, text }) => {
    if (attributeId !== 'field') throw maskFailure(`a mask takes only "field", not ${quote(attributeId)}.`);
    const field = text.trim();
    if (NOT_A_FIELD.test(field)) throw maskFailure(`${quote(field)} is not a field, such as "cost" or "owner.email".`);
    return field;
  });
}

/** `trail` is the keys from the top down to a value, each after a dot. A field matches at any depth. */
export function isMasked(trail: string, fields: readonly string[]): boolean {
  return fields.some((field) => trail.endsWith(field) && trail[trail.length - field.length - 1] === '.');
}
