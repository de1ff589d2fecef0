import { Xacml4gError } from '../support/errors.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import { quote } from '../support/text.js';
import { type Answer, after } from './answer.js';
import type { Authz } from './authz.js';
import { type CacheControl, DecisionCache } from './cache/decision-cache.js';
import { checkPepOptions, OWNER } from './check-options.js';
import { checkShape, decide } from './decide.js';
import { type Framework, Inquiry, type Services } from './inquiry.js';
import { Operator } from './operator.js';
import type { Guard, PepOptions, RouteEntry } from './options.js';
import { authzOf } from './request-authz.js';
import { resolve } from './resolve.js';
import { type Match, RouteTable } from './routes/table.js';
import { compileRule, type Rule, warnOfReportOnly } from './rule.js';

export interface Outcome {
  readonly authz: Authz;
  /** Whether the handler may run. Otherwise `authz.refusal` is to be sent. */
  readonly passes: boolean;
}

/** Gives a promise only when something had to wait. Throws or rejects with a resolver's error. */
export type Gate<Request> = (request: Request) => Answer<Outcome>;

/** The policy enforcement point, for any framework. */
export interface Pep<Request> {
  /** By the route table, or by the shared options where there is none. */
  readonly gate: Gate<Request>;
  guard(options?: Guard<Request>): Gate<Request>;
  readonly cache: CacheControl;
}

export function createPep<Request>(framework: Framework<Request>, given: PepOptions<Request>): Pep<Request> {
  checkPepOptions(given);
  const options = { ...given };
  const { pdp, routes } = options;
  const cache = new DecisionCache(pdp, typeof options.cache === 'object' ? options.cache : {});
  const services = { framework, pdp, cache, limits: pdp.limits ?? DEFAULT_LIMITS, operator: new Operator(options) };
  if (options.reportOnly) warnOfReportOnly(OWNER);

  const guard = (entry: Guard<Request> = {}): Gate<Request> => {
    const rule = compileRule(`${OWNER} guard`, options, entry);
    return (request) => run(new Inquiry(services, rule, request, framework.params(request)));
  };
  return {
    gate: routes ? tableGate(services, options, routes) : guard(),
    guard,
    cache: { stats: () => cache.stats(), invalidate: () => cache.invalidate() },
  };
}

function tableGate<Request>(
  services: Services<Request>,
  options: PepOptions<Request>,
  routes: Readonly<Record<string, RouteEntry<Request>>>,
): Gate<Request> {
  const table = new RouteTable(
    Object.entries(routes).map(([key, entry]) => {
      const rule = compileRule(`${OWNER} route ${quote(key)}`, options, entry, key);
      return { key, value: rule, open: rule.needs === 'nothing' };
    }),
  );
  const unlisted = compileRule(OWNER, options, {});

  /** Where routers could differ on the route that they serve, each of those entries must let the request pass. */
  const runAll = (request: Request, matches: readonly Match<Rule<Request>>[], index: number): Answer<Outcome> => {
    const { value: rule, params } = matches[index] as Match<Rule<Request>>;
    const inquiry = new Inquiry(services, rule, request, params ?? {});
    if (!params && rule.needs !== 'nothing') {
      inquiry.refuse('bad-request', new Xacml4gError('invalid-identifier', 'A parameter is not validly encoded.'));
    }
    const outcome = run(inquiry);
    if (index + 1 === matches.length) return outcome;
    return Promise.resolve(outcome).then(async (first) => {
      const rest = first.passes ? await runAll(request, matches, index + 1) : first;
      return rest.passes ? first : rest;
    });
  };

  return (request) => {
    const method = services.framework.method(request);
    const path = services.framework.path(request);
    const matches = path === undefined ? [] : table.match(method, path);
    if (matches.length > 0) return runAll(request, matches, 0);
    const inquiry = new Inquiry(services, unlisted, request, {});
    const message = `No entry of "routes" matches ${quote(`${method} ${path ?? '(an ambiguous path)'}`)}.`;
    inquiry.refuse(
      'no-entry',
      new Xacml4gError('invalid-request', `${message} Entries name whole paths, prefix included.`),
    );
    return conclude(inquiry);
  };
}

function run<Request>(inquiry: Inquiry<Request>): Answer<Outcome> {
  if (inquiry.rule.needs === 'nothing') return { authz: authzOf(inquiry), passes: true };
  return after(resolve(inquiry), judge, inquiry);
}

function judge<Request>(inquiry: Inquiry<Request>): Answer<Outcome> {
  const { verdict, rule, services, attributes } = inquiry;
  if (rule.needs === 'subject') {
    if (!verdict.refusal) checkShape(inquiry, { subject: verdict.subject, attributes });
    return conclude(inquiry);
  }
  if (verdict.action === undefined && !verdict.refusal) {
    const method = services.framework.method(inquiry.request);
    verdict.action = method === 'HEAD' ? 'GET' : method;
  }
  return decide(inquiry, conclude);
}

function conclude<Request>(inquiry: Inquiry<Request>): Outcome {
  return { authz: authzOf(inquiry.conclude()), passes: !inquiry.verdict.refusal || !inquiry.enforced };
}
