import { onTestFinished, vi } from 'vitest';

/** Keeps process warnings from being printed until the test ends, and gives the spy that has them. */
export function spyOnWarnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

/** Gives a function that lists the warnings' messages so far. */
export function catchWarnings() {
  const spy = spyOnWarnings();
  return () => spy.mock.calls.map(([message]) => message);
}
