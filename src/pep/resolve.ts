/** Runs a route's resolvers, and waits only for those that are async. */

import type { IdentifierInput } from '../graph/identifier.js';
import type { RequestAttributes } from '../pdp/attributes.js';
import { hasCode, Xacml4gError } from '../support/errors.js';
import { isThenable } from '../support/thenable.js';
import type { Answer } from './answer.js';
import type { Inquiry } from './inquiry.js';
import type { Step } from './rule.js';

type Field = Step<unknown>['field'];

/** Fills in the inquiry, or refuses it. A resolver's own error passes. */
export function resolve<Request>(inquiry: Inquiry<Request>, steps = inquiry.rule.steps, start = 0): Answer<void> {
  for (let index = start; index < steps.length && !inquiry.verdict.refusal; index++) {
    const { field, resolve: resolver } = steps[index] as Step<Request>;
    let value: unknown;
    try {
      value = resolver(inquiry.request, inquiry.params);
    } catch (error) {
      recover(inquiry, field, error);
      continue;
    }
    if (isThenable(value)) return resume(inquiry, steps, index, value);
    accept(inquiry, field, value);
  }
}

function resume<Request>(
  inquiry: Inquiry<Request>,
  steps: readonly Step<Request>[],
  index: number,
  pending: PromiseLike<unknown>,
): Promise<void> {
  const { field } = steps[index] as Step<Request>;
  return Promise.resolve(pending)
    .then(
      (value) => accept(inquiry, field, value),
      (error: unknown) => recover(inquiry, field, error),
    )
    .then(() => resolve(inquiry, steps, index + 1));
}

/** Shapes are checked later, on the whole request. Absence is checked here, where it differs from "not asked". */
function accept<Request>(inquiry: Inquiry<Request>, field: Field, value: unknown): void {
  const { verdict } = inquiry;
  if (field === 'attributes') inquiry.attributes = value as RequestAttributes | undefined;
  else if (field === 'subject') {
    if (value !== undefined && value !== null && value !== '') verdict.subject = value as IdentifierInput;
    else if (!inquiry.rule.allowAnonymous) inquiry.refuse('no-subject');
  } else if (value === undefined || value === null) {
    inquiry.refuse('bad-request', new Xacml4gError('missing-identifier', `The ${field} came back ${value}.`));
  } else if (field === 'action') verdict.action = value as string;
  else if (field === 'resource') verdict.resource = value as IdentifierInput;
  else verdict.path = value as IdentifierInput[];
}

/** What `vertex()` and `edge()` throw is the request's fault, not the resolver's. */
function recover<Request>(inquiry: Inquiry<Request>, field: Field, error: unknown): void {
  if (!hasCode(error, 'missing-identifier', 'invalid-identifier')) throw error;
  if (field === 'subject' && error.code === 'missing-identifier') accept(inquiry, field, undefined);
  else inquiry.refuse('bad-request', error);
}
