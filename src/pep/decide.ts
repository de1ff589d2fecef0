/** Takes a resolved inquiry through the cache and the PDP to its verdict. */

import type { DecisionRequest, DecisionResult, Pdp } from '../pdp/api.js';
import { type CheckedRequest, checkRequest } from '../pdp/check-request.js';
import { hasCode, Xacml4gError } from '../support/errors.js';
import { quote } from '../support/text.js';
import type { Answer } from './answer.js';
import { signatureOf } from './cache/signature.js';
import { type Inquiry, isBadRequest } from './inquiry.js';
import { copyOf, fulfil } from './obligations.js';
import { describe } from './operator.js';

const DECISIONS: readonly unknown[] = ['Permit', 'Deny', 'NotApplicable', 'Indeterminate'];

type Asked = Pick<Pdp, 'decide'>;

/** Refuses a request of the wrong shape. */
export function checkShape<Request>(inquiry: Inquiry<Request>, request: DecisionRequest): CheckedRequest | undefined {
  try {
    return checkRequest(request, inquiry.services.limits);
  } catch (error) {
    if (!isBadRequest(error)) throw error;
    inquiry.refuse('bad-request', error);
    return undefined;
  }
}

export function decide<Request>(inquiry: Inquiry<Request>): Answer<void> {
  const answer = ask(inquiry, inquiry.services.pdp);
  if (answer instanceof Promise) {
    return answer.then(
      (result) => enforce(inquiry, result),
      (error: unknown) => refuseFailure(inquiry, error),
    );
  }
  return answer && enforce(inquiry, answer);
}

/** Gives nothing for an inquiry that is refused already, or malformed. */
export function ask<Request>(inquiry: Inquiry<Request>, pdp: Asked): Answer<DecisionResult> | undefined {
  const { verdict, attributes, rule, services } = inquiry;
  if (verdict.refusal) return undefined;
  const { subject, action, resource, path } = verdict;
  const request = { subject, action, resource, path, attributes };
  const checked = checkShape(inquiry, request);
  if (!checked) return undefined;
  if (!rule.cache) return soundResult(pdp, request);
  const signature = signatureOf(checked);
  const known = services.cache.find(signature);
  verdict.cached = known !== undefined;
  return known ?? services.cache.track(signature, () => soundResult(pdp, request));
}

/** A wrapped PDP may throw or answer anything. */
async function soundResult(pdp: Asked, request: DecisionRequest): Promise<DecisionResult> {
  const result = await pdp.decide(request);
  const { decision, obligations = [], advice = [] } = result ?? {};
  if (DECISIONS.includes(decision) && areDirectives(obligations) && areDirectives(advice)) return result;
  throw new Xacml4gError('unavailable', 'The PDP gave something that is not a result.');
}

function areDirectives(list: unknown): boolean {
  return Array.isArray(list) && list.every((each) => typeof each?.id === 'string' && Array.isArray(each.assignments));
}

/** Judges the PDP's result and runs its hooks. */
export function enforce<Request>(inquiry: Inquiry<Request>, result: Partial<DecisionResult>): Answer<void> {
  const { verdict } = inquiry;
  const { decision, degraded, status } = result;
  verdict.decision = decision;
  verdict.status = status;
  verdict.revision = result.revision;
  verdict.obligations = copyOf(result.obligations);
  verdict.advice = copyOf(result.advice);
  if (degraded || decision === 'Indeterminate') {
    const message = `The PDP could not decide: ${printable(status?.message ?? status?.code ?? 'no reason was given')}.`;
    if (degraded === 'unavailable') inquiry.refuse(degraded, new Xacml4gError(degraded, message));
    else inquiry.refuse('indeterminate', new Xacml4gError('undecidable', message));
    if (decision !== 'Deny') return;
  }
  if (decision === 'NotApplicable') return inquiry.refuse('not-applicable');
  if (decision !== 'Permit') inquiry.refuse('denied');
  if (verdict.obligations.length > 0 || verdict.advice.length > 0) return fulfil(inquiry);
}

/** Refuses for a call to the PDP that rejected. */
export function refuseFailure<Request>(inquiry: Inquiry<Request>, error: unknown): void {
  if (hasCode(error, 'undecidable')) inquiry.refuse('indeterminate', error);
  else if (isBadRequest(error)) inquiry.refuse('bad-request', error);
  else {
    const failure = new Xacml4gError('unavailable', `The PDP failed: ${describe(error)}`, { cause: error });
    inquiry.refuse('unavailable', failure);
  }
}

/** Keeps a plain message whole. Any other is quoted, since it may hold text of the client. */
function printable(text: string): string {
  return /^[ -~]*$/.test(text) ? text.replace(/\.$/, '') : quote(text);
}
