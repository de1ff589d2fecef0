import { describeFailure } from './errors.js';
import { isThenable } from './thenable.js';
import { warn } from './warn.js';

/**
 * Wraps a hook that only listens, so that neither a throw nor a rejection of it reaches the work that it hears of.
 * It warns once, so that clients cannot flood the log.
 */
export function listener<Args extends unknown[]>(
  name: string,
  hook: ((...args: Args) => unknown) | undefined,
): ((...args: Args) => void) | undefined {
  if (!hook) return undefined;
  let warned = false;
  const failed = (error: unknown): void => {
    if (!warned) warn(`${name} failed, and its later failures are not shown: ${describeFailure(error)}`);
    warned = true;
  };
  return (...args) => {
    try {
      const returned = hook(...args);
      if (isThenable(returned)) returned.then(undefined, failed);
    } catch (error) {
      failed(error);
    }
  };
}
