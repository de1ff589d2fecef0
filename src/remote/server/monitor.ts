import type { DecisionResult } from '../../pdp/api.js';
import type { ReloadEvent } from '../../pdp/options.js';
import { messageOf } from '../../support/errors.js';
import { listener } from '../../support/listener.js';
import { warn } from '../../support/warn.js';
import { type Asked, clipped, type LogEntry, type LogEvent, type RequestEvent } from './log.js';
import { Metrics } from './metrics.js';

/** Records what one request led to. */
export interface Recorder {
  /** `asked` gives what each result answers, and is called only when there is a log. */
  decided(results: readonly DecisionResult[], asked: () => readonly Asked[]): void;
  listed(asked: Asked, items: number): void;
  failed(status: number, error: unknown): void;
  answered(status: number): void;
}

/** The log and the metrics of one handler. */
export class Monitor {
  readonly metrics = new Metrics();
  readonly #log: ((entry: LogEntry) => void) | undefined;

  constructor(log: ((entry: LogEntry) => void) | undefined) {
    this.#log = listener("The PDP's log", log);
  }

  begin(route: string, requestId: string | undefined): Recorder {
    const began = performance.now();
    const write = (event: RequestEvent): void => {
      const ms = Math.round(1000 * (performance.now() - began)) / 1000;
      this.#write({ ...event, route, requestId: clipped(requestId), ms });
    };
    return {
      decided: (results, asked) => {
        const questions = this.#log && asked();
        for (const [index, { decision, degraded, status, obligations, revision }] of results.entries()) {
          this.metrics.countDecision(decision, degraded);
          if (!questions) continue;
          const outcome = { decision, degraded, message: clipped(status.message), revision };
          write({ event: 'decision', ...questions[index], ...outcome, obligations: obligations.map(({ id }) => id) });
        }
      },
      listed: (asked, items) => write({ event: 'listing', ...asked, items }),
      failed: (status, error) => {
        write({ event: 'error', status, message: clipped(messageOf(error)) ?? '' });
        if (status === 500 && !this.#log) warn(`The PDP's handler failed. ${messageOf(error)}`);
      },
      answered: (status) => this.metrics.countRequest(route, status, (performance.now() - began) / 1000),
    };
  }

  reloaded(event: ReloadEvent, revision: string): void {
    this.metrics.countReload(event.ok);
    this.#write({ event: 'reload', ok: event.ok, revision, ...(!event.ok && { message: event.error.message }) });
  }

  #write(event: LogEvent): void {
    this.#log?.({ time: new Date().toISOString(), ...event });
  }
}
