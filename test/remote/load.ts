import { expect, onTestFinished } from 'vitest';

/** Keeps a few calls of `work` in flight, and collects what they give. */
export function startLoad(work, concurrency = 4) {
  const outcomes = [];
  let running = true;
  let sent = 0;
  const workers = Array.from({ length: concurrency }, async () => {
    while (running) outcomes.push(await work(sent++));
  });
  const stop = async () => {
    running = false;
    await Promise.all(workers);
    return outcomes;
  };
  onTestFinished(stop);
  return {
    stop,
    /** Waits for this many further outcomes. */
    more(count) {
      const goal = outcomes.length + count;
      return expect.poll(() => outcomes.length, { timeout: 40_000, interval: 5 }).toBeGreaterThanOrEqual(goal);
    },
  };
}
