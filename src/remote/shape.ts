/** Checks of parsed JSON. `name` says where the value stands, as in `subject.id`. */

import { Xacml4gError } from '../support/errors.js';
import { isRecord } from '../support/options.js';
import { kindOf } from '../support/text.js';

export function objectAt(name: string, value: unknown): Record<string, unknown> {
  if (isRecord(value)) return value;
  throw mistyped(name, value, 'an object');
}

export function arrayAt(name: string, value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw mistyped(name, value, 'an array');
}

export function stringAt(name: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw mistyped(name, value, 'a string');
}

export function textAt(name: string, value: unknown): string {
  if (value === '') throw new Xacml4gError('invalid-request', `${name} is empty.`);
  return stringAt(name, value);
}

/** Null counts as absent, since many JSON writers put it for a field that is not set. */
export function optional<Value>(
  read: (name: string, value: unknown) => Value,
  name: string,
  value: unknown,
): Value | undefined {
  return value === undefined || value === null ? undefined : read(name, value);
}

export function mistyped(name: string, value: unknown, expected: string): Xacml4gError {
  const found = value === undefined ? 'is missing' : `is ${kindOf(value)}`;
  return new Xacml4gError('invalid-request', `${name} ${found}. It must be ${expected}.`);
}
