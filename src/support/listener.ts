import { messageOf } from './errors.js';
import { warn } from './warn.js';

/**
 * Wraps a hook that only listens, so that neither a throw nor a rejection of it reaches the work that it hears of.
 * It warns once, since clients may set the pace.
 */
export function listener<Event>(name: string, hook: ((event: Event) => unknown) | undefined): (event: Event) => void {
  if (!hook) return () => undefined;
  let warned = false;
  return (event) => {
    (async () => hook(event))().catch((error: unknown) => {
      if (!warned) warn(`${name} failed, and its later failures are not shown: ${messageOf(error)}`);
      warned = true;
    });
  };
}
