import { channel } from 'node:diagnostics_channel';
import { hasCode, messageOf, type Xacml4gError } from '../support/errors.js';
import { quote } from '../support/text.js';
import { warn } from '../support/warn.js';
import { isThenable } from './answer.js';
import type { PepOptions } from './options.js';
import type { DecisionEvent } from './verdict.js';

const decisions = channel('xacml4g:decision');
const errors = channel('xacml4g:error');

/** Tells hooks and channels what happened. Nothing that they do can change a verdict. */
export class Operator<Request> {
  private readonly hooks: Pick<PepOptions<Request>, 'onDecision' | 'onError'>;
  private readonly warned = new Set<string>();

  constructor({ onDecision, onError }: PepOptions<Request>) {
    this.hooks = { onDecision, onError };
  }

  get audits(): boolean {
    return this.hooks.onDecision !== undefined || decisions.hasSubscribers;
  }

  decided(event: DecisionEvent, request: Request): void {
    if (decisions.hasSubscribers) decisions.publish({ event, request });
    this.call('onDecision', () => this.hooks.onDecision?.(event, request));
  }

  failed(error: Xacml4gError, request: Request): void {
    if (errors.hasSubscribers) errors.publish({ error, request });
    if (this.hooks.onError) this.call('onError', () => this.hooks.onError?.(error, request));
    else this.warnOnce(error.code, `${error.message} Only the first of its kind is shown: "onError" gets them all.`);
  }

  private call(name: string, hook: () => unknown): void {
    const failed = (error: unknown): void => this.warnOnce(name, `The ${name} hook failed: ${describe(error)}`);
    try {
      const returned = hook();
      if (isThenable(returned)) returned.then(undefined, failed);
    } catch (error) {
      failed(error);
    }
  }

  /** Once, so that clients cannot flood the log. */
  private warnOnce(kind: string, message: string): void {
    if (this.warned.has(kind)) return;
    this.warned.add(kind);
    warn(message);
  }
}

/** The message of an error, made safe for a log unless it is one of ours. */
export function describe(error: unknown): string {
  if (hasCode(error, 'obligation-failed', 'unavailable')) return error.message;
  return error instanceof Error || typeof error === 'string' ? quote(messageOf(error)) : 'no reason was given.';
}
