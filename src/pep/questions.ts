/** Turns a handler's questions into inquiries that carry the request's subject. */

import type { RequestAttributes } from '../pdp/attributes.js';
import { type ErrorCode, Xacml4gError } from '../support/errors.js';
import { isPlainObject } from '../support/options.js';
import { Inquiry } from './inquiry.js';
import { maskValue } from './mask/json.js';
import type { Refusal } from './refusal.js';
import { resolve } from './resolve.js';
import type { Step } from './rule.js';
import type { DecisionEvent } from './verdict.js';

type Readers = { readonly [field in 'resource' | 'path' | 'attributes']?: (() => unknown) | undefined };

const CODE_BY_STATUS: Record<Refusal['status'], ErrorCode> = {
  400: 'invalid-request',
  401: 'missing-identifier',
  403: 'undecidable',
  503: 'unavailable',
};

/** The subject and attributes of a request. A route that did not resolve them in full does so now. */
export async function askerOf<Request>(origin: Inquiry<Request>): Promise<Inquiry<Request>> {
  const { services, rule, request, params, verdict } = origin;
  if (rule.needs !== 'nothing' && !verdict.refusal) return origin;
  const asker = new Inquiry(services, rule, request, params);
  await resolve(
    asker,
    rule.steps.filter(({ field }) => field === 'subject' || field === 'attributes'),
  );
  return asker;
}

export async function inquire<Request>(
  asker: Inquiry<Request>,
  source: DecisionEvent['source'],
  action: string,
  readers: Readers,
): Promise<Inquiry<Request>> {
  const inquiry = new Inquiry(asker.services, asker.rule, asker.request, asker.params, source);
  Object.assign(inquiry.verdict, { subject: asker.verdict.subject, action, refusal: asker.verdict.refusal });
  const steps = Object.entries(readers).flatMap(([field, read]) => (read ? { field, resolve: read } : []));
  await resolve(inquiry, steps as Step<Request>[]);
  inquiry.attributes = carryOver(asker.attributes, inquiry.attributes);
  return inquiry;
}

/** Resource and action attributes stay behind, since they describe another question. */
function carryOver(
  from: RequestAttributes | undefined,
  own: RequestAttributes | undefined,
): RequestAttributes | undefined {
  if (from === undefined) return own;
  const carried = isPlainObject(from) ? { subject: from.subject, environment: from.environment } : from;
  return merge(carried, own, 2) as RequestAttributes;
}

/** What is not a plain object is kept as it is, for the check of the request to refuse. */
function merge(base: unknown, own: unknown, depth: number): unknown {
  if (own === undefined) return base;
  if (base === undefined || depth === 0 || !isPlainObject(own)) return own;
  if (!isPlainObject(base)) return base;
  const merged = Object.entries(own).map(([key, value]) => [
    key,
    merge(Object.hasOwn(base, key) ? base[key] : undefined, value, depth - 1),
  ]);
  return { ...base, ...Object.fromEntries(merged) };
}

/** Runs `enforce`, and gives the row as it may be shown, or nothing. A mask on a bare id applies to the response. */
export async function admit<Request, Row>(inquiry: Inquiry<Request>, row: Row, enforce: () => unknown): Promise<Row[]> {
  let shown = row;
  if (typeof row === 'object' && row !== null) {
    inquiry.maskRow = (fields) => {
      shown = maskValue(shown, fields) as Row;
    };
  }
  await enforce();
  return inquiry.conclude().verdict.refusal ? [] : [shown];
}

/** Frameworks may show this error to the client, so its cause goes only to the operator. */
export function refusalError({ status, problem }: Refusal): Xacml4gError {
  return Object.assign(new Xacml4gError(CODE_BY_STATUS[status], problem.title), { status, expose: true });
}
