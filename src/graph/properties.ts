import type { PropertyValue, Scalar } from '../pattern/values.js';
import { Xacml4gError } from '../support/errors.js';
import { kindOf, quote } from '../support/text.js';

/** A copy of a value that a property may hold, or undefined for a missing one. Throws `invalid-graph`. */
export function checkProperty(name: string, value: unknown): PropertyValue | undefined {
  if (value === undefined || value === null) return undefined;
  if (!Array.isArray(value)) return checkScalar(name, value, 'is');
  const items = Array.from(value, (item) => checkScalar(name, item, 'lists'));
  if (items.some((item) => typeof item !== typeof items[0] && !(isNumber(item) && isNumber(items[0])))) {
    throw new Xacml4gError(
      'invalid-graph',
      `Property ${quote(name)} lists values of several types. A list holds one type.`,
    );
  }
  return items;
}

function isNumber(value: unknown): boolean {
  return typeof value === 'number' || typeof value === 'bigint';
}

function checkScalar(name: string, value: unknown, verb: string): Scalar {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return value;
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (value instanceof Date && !Number.isNaN(value.getTime())) return new Date(value);
  const found = value instanceof Date ? 'an invalid Date' : kindOf(value);
  const allowed = 'A property is a string, number, boolean or date-time, or a list of one of those.';
  throw new Xacml4gError('invalid-graph', `Property ${quote(name)} ${verb} ${found}. ${allowed}`);
}
