/** Helpers for work that makes a promise only when it has to wait. */

import type { Answer } from '../graph/store.js';

export type { Answer };

/** Passes `state` to `next` once `answer` is in. */
export function after<State, Result>(
  answer: Answer<void>,
  next: (state: State) => Answer<Result>,
  state: State,
): Answer<Result> {
  return answer instanceof Promise ? answer.then(() => next(state)) : next(state);
}

/** Express reads `undefined` or `'route'` in place of an error as leave to go on, and Koa never answers for the first. */
export function asError(thrown: unknown): object {
  if (typeof thrown === 'object' && thrown !== null) return thrown;
  return new Error('A resolver or hook threw something that is not an error.', { cause: thrown });
}
