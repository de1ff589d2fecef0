import type { IncomingMessage, ServerResponse } from 'node:http';
import type { RequestAttributes } from '../pdp/attributes.js';
import { hasCode, type Xacml4gError } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import type { DecisionCache } from './cache/decision-cache.js';
import type { Operator } from './operator.js';
import type { Decider, Params } from './options.js';
import { type RefusalReason, refusalFor } from './refusal.js';
import type { Rule } from './rule.js';
import { type DecisionEvent, emptyVerdict } from './verdict.js';

/** What an adapter tells the PEP of its framework. */
export interface Framework<Request> {
  method(request: Request): string;
  /** The whole path as the router will see it, not decoded. Undefined where routers could disagree on it. */
  path(request: Request): string | undefined;
  /** The router's own parameters. */
  params(request: Request): Params;
  messages(request: Request): { readonly req: IncomingMessage; readonly res: ServerResponse };
}

/** What all the routes of one middleware share. */
export interface Services<Request> {
  readonly framework: Framework<Request>;
  readonly pdp: Decider;
  readonly limits: Limits;
  readonly cache: DecisionCache;
  readonly operator: Operator<Request>;
}

/** One question on its way from the resolvers to a verdict. */
export class Inquiry<Request> {
  readonly services: Services<Request>;
  readonly rule: Rule<Request>;
  readonly request: Request;
  readonly params: Params;
  readonly source: DecisionEvent['source'];
  readonly verdict = emptyVerdict();
  attributes: RequestAttributes | undefined = undefined;
  /** Set where the answer is about one row: it takes a mask's fields in place of the response. */
  maskRow: ((fields: readonly string[]) => void) | undefined = undefined;
  private readonly began: number | undefined;

  constructor(
    services: Services<Request>,
    rule: Rule<Request>,
    request: Request,
    params: Params,
    source: DecisionEvent['source'] = 'request',
  ) {
    this.services = services;
    this.rule = rule;
    this.request = request;
    this.params = params;
    this.source = source;
    this.began = services.operator.audits ? performance.now() : undefined;
  }

  /** A handler's own questions are always answered in earnest. */
  get enforced(): boolean {
    return !this.rule.reportOnly || this.source !== 'request';
  }

  refuse(reason: RefusalReason, cause?: Xacml4gError): void {
    this.verdict.refusal ??= refusalFor(reason);
    if (cause) this.report(cause);
  }

  report(error: Xacml4gError): void {
    this.services.operator.failed(error, this.request);
  }

  /** Tells the operator of the final verdict. */
  conclude(): this {
    if (this.began === undefined) return this;
    const { verdict, source, rule, enforced } = this;
    const durationMs = performance.now() - this.began;
    const refusal = verdict.refusal && refusalFor(verdict.refusal.reason);
    this.services.operator.decided(
      { ...verdict, refusal, source, route: rule.route, enforced, durationMs },
      this.request,
    );
    return this;
  }
}

export function isBadRequest(error: unknown): error is Xacml4gError {
  return hasCode(error, 'missing-identifier', 'invalid-identifier', 'invalid-request', 'limit-exceeded');
}
