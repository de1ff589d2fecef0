/** The XACML data types that a graph property can have, and the conversions between the two forms. */

import { dataTypeOf, dateTimeToDate } from '../xacml/data-types/index.js';
import { processingError } from '../xacml/evaluation.js';
import { TYPE } from '../xacml/names.js';
import type { Scalar } from './values.js';

export const SCALAR_TYPES: readonly string[] = [TYPE.string, TYPE.boolean, TYPE.integer, TYPE.double, TYPE.dateTime];

export const SCALAR_TYPES_HINT = 'A graph holds strings, integers, doubles, booleans and dateTimes.';

export function isNumberType(dataType: string): boolean {
  return dataType === TYPE.integer || dataType === TYPE.double;
}

/** `dataType` is one of `SCALAR_TYPES`. */
export function toScalar(dataType: string, value: unknown): Scalar {
  if (dataType === TYPE.dateTime) return dateTimeToDate(value as Parameters<typeof dateTimeToDate>[0]);
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : (value as Scalar);
}

/** Undefined where the item is of another type. Throws `Indeterminate` for a fraction read as an integer. */
export function fromScalar(dataType: string, item: Scalar): unknown {
  if (typeof item === 'string') return dataType === TYPE.string ? item : undefined;
  if (typeof item === 'boolean') return dataType === TYPE.boolean ? item : undefined;
  if (item instanceof Date)
    return dataType === TYPE.dateTime ? dataTypeOf(dataType)?.parse(dateTimeText(item)) : undefined;
  if (dataType === TYPE.double) return Number(item);
  if (dataType !== TYPE.integer) return undefined;
  if (typeof item === 'bigint' || Number.isInteger(item)) return BigInt(item);
  throw processingError('A property that is read as an integer holds a fraction. Read it as a double.');
}

/** XML Schema writes a year past 9999 without JavaScript's sign and padding. */
export function dateTimeText(date: Date): string {
  return date.toISOString().replace(/^\+?(-?)0*(\d{4})/, '$1$2');
}
