/** Three-valued logic: an Indeterminate counts only when the other values leave the answer open. */

import { BOOLEAN, INTEGER } from '../data-types/primitives.js';
import { type Evaluator, Indeterminate, processingError } from '../evaluation.js';
import { type FirstOrderFunction, fixed, one, V1, variadic } from './function.js';

const TRUTH = one(BOOLEAN);

/** For a `catch`: anything but an Indeterminate goes on its way. */
export function asIndeterminate(thrown: unknown): Indeterminate {
  if (thrown instanceof Indeterminate) return thrown;
  throw thrown;
}

/** Gives `decisive` as soon as `test` does: true makes this "some", and false "every". */
export function quantify<Item>(decisive: boolean, items: readonly Item[], test: (item: Item) => unknown): boolean {
  let failure: Indeterminate | undefined;
  for (let index = 0; index < items.length; index++) {
    try {
      if (test(items[index] as Item) === decisive) return decisive;
    } catch (thrown) {
      const cause = asIndeterminate(thrown);
      failure ??= cause;
    }
  }
  if (failure) throw failure;
  return !decisive;
}

/** `quantify` over expressions. It has its own loop so that evaluating it allocates nothing. */
function junction<Context>(decisive: boolean, terms: readonly Evaluator<Context>[]): Evaluator<Context, boolean> {
  if (terms.length === 1) return terms[0] as Evaluator<Context, boolean>;
  return (context) => {
    let failure: Indeterminate | undefined;
    for (let index = 0; index < terms.length; index++) {
      try {
        if ((terms[index] as Evaluator<Context>)(context) === decisive) return decisive;
      } catch (thrown) {
        const cause = asIndeterminate(thrown);
        failure ??= cause;
      }
    }
    if (failure) throw failure;
    return !decisive;
  };
}

export function conjunction<Context>(terms: readonly Evaluator<Context>[]): Evaluator<Context, boolean> {
  return junction(false, terms);
}

export function disjunction<Context>(terms: readonly Evaluator<Context>[]): Evaluator<Context, boolean> {
  return junction(true, terms);
}

function atLeast<Item>(count: bigint, items: readonly Item[], test: (item: Item) => unknown): boolean {
  if (count < 0n || count > items.length) {
    throw processingError(`n-of needs a count from 0 to ${items.length}, the number of its other arguments.`);
  }
  let needed = Number(count);
  let spare = items.length - needed;
  let failure: Indeterminate | undefined;
  for (const item of items) {
    if (needed === 0) break;
    try {
      if (test(item)) needed--;
      else if (--spare < 0) return false;
    } catch (thrown) {
      const cause = asIndeterminate(thrown);
      failure ??= cause;
    }
  }
  if (needed > 0) throw failure;
  return true;
}

const N_OF: FirstOrderFunction = {
  kind: 'first-order',
  id: `${V1}n-of`,
  parameters: [one(INTEGER)],
  rest: TRUTH,
  returns: TRUTH,
  apply: ([count, ...values]) => atLeast(count as bigint, values, Boolean),
  lazy:
    ([count, ...terms]) =>
    (context) =>
      atLeast(count?.(context) as bigint, terms, (term) => term(context)),
};

export const LOGICAL_FUNCTIONS: readonly FirstOrderFunction[] = [
  { ...variadic(`${V1}and`, 0, TRUTH, TRUTH, (values) => !values.includes(false)), lazy: conjunction },
  { ...variadic(`${V1}or`, 0, TRUTH, TRUTH, (values) => values.includes(true)), lazy: disjunction },
  fixed(`${V1}not`, [TRUTH], TRUTH, (value) => !value),
  N_OF,
];
