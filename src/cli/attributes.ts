import { type DataTypeName, type RequestAttributes, typed } from '../pdp/attributes.js';
import { isPlainObject } from '../support/options.js';

/**
 * Reads `{ "$dateTime": "..." }` and its like, for the data types that JSON and YAML lack.
 * Whatever else is amiss is left as it is, for the check of the request to name.
 */
export function attributesFromJson(categories: unknown): RequestAttributes | undefined {
  const untagAll = (value: unknown): unknown => (Array.isArray(value) ? value.map(untag) : untag(value));
  return mapValues(categories, (attributes) => mapValues(attributes, untagAll)) as RequestAttributes | undefined;
}

function mapValues(record: unknown, change: (value: unknown) => unknown): unknown {
  if (!isPlainObject(record)) return record;
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));
}

function untag(value: unknown): unknown {
  const [only, another] = isPlainObject(value) ? Object.entries(value) : [];
  return only?.[0].startsWith('$') && !another ? typed(only[0].slice(1) as DataTypeName, only[1] as string) : value;
}
