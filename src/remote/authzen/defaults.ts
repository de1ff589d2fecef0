import { type Limits, limitExceeded } from '../../support/limits.js';
import { objectAt } from '../shape.js';

const PARTS = ['subject', 'action', 'resource', 'context'];
/** What a JSON value is taken to cost, whatever its length. */
const BYTES_PER_VALUE = 8;

/** Each item is decided with its own copy of the defaults, so those count against the size of the request. */
export function withDefaults(
  items: unknown[],
  body: Record<string, unknown>,
  limits: Limits,
): Record<string, unknown>[] {
  const weights = new Map(PARTS.map((part) => [part, countValues(body[part])]));
  let repeated = 0;
  return items.map((item, index) => {
    const own = objectAt(`evaluations[${index}]`, item);
    for (const part of PARTS) if (!own[part]) repeated += weights.get(part) ?? 0;
    if (repeated * BYTES_PER_VALUE > limits.requestBytes) {
      throw limitExceeded('The batch, with its defaults repeated for each item,', 'requestBytes', limits);
    }
    return Object.fromEntries(PARTS.map((part) => [part, own[part] ?? body[part]]));
  });
}

function countValues(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 1;
  return Object.values(value).reduce((sum: number, member) => sum + countValues(member), 1);
}
