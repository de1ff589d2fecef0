/** Runs the hooks of a Permit or a Deny. */

import { describeFailure, Xacml4gError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { quote } from '../support/text.js';
import type { Obligation } from '../xacml/response.js';
import type { Inquiry } from './inquiry.js';
import { fieldsOf } from './mask/fields.js';
import { maskResponse } from './mask/response.js';
import type { ObligationHook } from './options.js';
import { NONE } from './verdict.js';

/** Hooks and handlers get copies, so that what they change does not reach the cache. */
export function copyOf(obligations: readonly Obligation[] | undefined): readonly Obligation[] {
  if (!obligations?.length) return NONE;
  return obligations.map(({ id, assignments }) => ({ id, assignments: assignments.map((each) => ({ ...each })) }));
}

/** A Permit stops at the first obligation that is not met. A Deny stands anyway, and runs all that it can. */
export async function fulfil<Request>(inquiry: Inquiry<Request>): Promise<void> {
  const { verdict, rule } = inquiry;
  const permit = verdict.decision === 'Permit';
  const refuse = (error: Xacml4gError): void => inquiry.refuse('obligation-failed', error);
  const masks: Obligation[] = [];
  const calls: [ObligationHook<Request>, Obligation][] = [];
  for (const obligation of verdict.obligations) {
    const hook = rule.obligations.get(obligation.id);
    if (hook === undefined) refuse(missingHook(obligation.id, rule.obligations.keys()));
    else if (hook === 'mask') masks.push(obligation);
    else calls.push([hook, obligation]);
  }
  if (!inquiry.enforced || (permit && verdict.refusal)) return;

  for (const [hook, obligation] of calls) {
    await attempt('obligation', obligation, () => hook(obligation, inquiry.request, { ...verdict }), refuse);
    if (permit && verdict.refusal) return;
  }
  for (const obligation of permit ? masks : NONE) {
    await attempt('obligation', obligation, () => mask(inquiry, fieldsOf(obligation)), refuse);
    if (verdict.refusal) return;
  }
  for (const advice of verdict.advice) {
    const follow = (): unknown => rule.advice.get(advice.id)?.(advice, inquiry.request, { ...verdict });
    await attempt('advice', advice, follow, (error) => inquiry.report(error));
  }
}

function mask<Request>(inquiry: Inquiry<Request>, fields: readonly string[]): void {
  if (fields.length === 0) return;
  if (inquiry.maskRow) inquiry.maskRow(fields);
  else {
    const { req, res } = inquiry.services.framework.messages(inquiry.request);
    maskResponse(req, res, fields, (error) => inquiry.report(error));
  }
}

async function attempt(
  kind: 'obligation' | 'advice',
  { id }: Obligation,
  work: () => unknown,
  fail: (error: Xacml4gError) => void,
): Promise<void> {
  const failure = `The ${kind} ${quote(id)} failed:`;
  try {
    if ((await work()) === false) fail(new Xacml4gError('obligation-failed', `${failure} its hook returned false.`));
  } catch (cause) {
    fail(new Xacml4gError('obligation-failed', `${failure} ${describeFailure(cause)}`, { cause }));
  }
}

function missingHook(id: string, known: Iterable<string>): Xacml4gError {
  const hint = didYouMean(id, known) ?? 'Add one to "obligations".';
  return new Xacml4gError('obligation-failed', `The obligation ${quote(id)} has no hook. ${hint}`);
}
