import type { Writable } from 'node:stream';
import { logLine } from './log.js';

const MOST_PENDING_BYTES = 16 * 2 ** 20;

/** Writes JSON lines. When the reader falls far behind, it drops entries and later says how many. */
export function logTo(stream: Writable): (entry: object) => void {
  let dropped = 0;
  return (entry) => {
    if (stream.writableLength > MOST_PENDING_BYTES) {
      dropped++;
      return;
    }
    const time = new Date().toISOString();
    if (dropped > 0) stream.write(logLine({ time, event: 'dropped', entries: dropped }));
    dropped = 0;
    stream.write(logLine({ time, ...entry }));
  };
}
