/** The vertices and edges of a pattern, as a chain of calls names them. */

import { atMost, mistake, name } from './check.js';
import { readFilter, type Test } from './filter.js';

export interface Step {
  readonly kind: 'vertex' | 'edge';
  /** A vertex's label, or an edge's type. */
  readonly label: string | undefined;
  readonly tests: readonly Test[];
  readonly role?: 'subject' | 'resource';
  readonly name?: string;
  readonly direction?: 'from' | 'to' | 'any';
  readonly hops?: { readonly min: number; readonly max: number };
}

/** Arguments are counted, since `subject(LABELS.usr)` must not become `subject()`. */
export function readStep(place: string, args: readonly unknown[]): Pick<Step, 'label' | 'tests'> {
  atMost(place, 2, args);
  const [first] = args;
  if (Array.isArray(first))
    throw mistake(place, 'it takes one label or type, not an array. For a choice, write a rule for each.');
  const hasLabel = args.length === 2 || (args.length === 1 && typeof first !== 'object');
  return {
    label: hasLabel ? name(place, first) : undefined,
    tests: args.slice(hasLabel ? 1 : 0).flatMap((filter) => readFilter(place, filter)),
  };
}

export function readHops(place: string, args: readonly unknown[]): NonNullable<Step['hops']> {
  atMost(place, 2, args);
  const [min, max] = args.length === 2 ? args : [args[0], args[0]];
  if (isCount(min) && (isCount(max) || max === Number.POSITIVE_INFINITY) && min <= max) return { min, max };
  throw mistake(place, 'it takes a whole number from 0, or the least and the most, which may be Infinity.');
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && Number(value) >= 0;
}
