/** The combining algorithms. All of them go through their children in order, so the ordered ones are the same. */

import type { Combinable, CombiningAlgorithm, Outcome, StatusHolder } from './evaluation.js';
import { asIndeterminate } from './functions/logic.js';
import { STATUS } from './names.js';
import type { Effect } from './policy.js';
import type { Status } from './response.js';

const OTHER = { Permit: 'Deny', Deny: 'Permit' } as const;
const MAYBE = { Permit: 'Indeterminate{P}', Deny: 'Indeterminate{D}' } as const;
const MAYBE_EITHER = 'Indeterminate{DP}';

function failed(outcome: Outcome, status: Status, context: StatusHolder): Outcome {
  context.status = status;
  return outcome;
}

/** The legacy rule algorithms differ only in never giving the winner's own kind of Indeterminate. */
function overrides(winner: Effect, legacy = false): CombiningAlgorithm {
  const loser = OTHER[winner];
  const maybeWinner = MAYBE[winner];
  const maybeLoser = MAYBE[loser];
  return <Context extends StatusHolder>(children: readonly Combinable<Context>[], context: Context) => {
    let sawLoser = false;
    let couldLose = legacy;
    let winnerFailure: Status | undefined;
    let loserFailure: Status | undefined;
    for (let index = 0; index < children.length; index++) {
      const outcome = (children[index] as Combinable<Context>).evaluate(context);
      if (outcome === winner) return winner;
      if (outcome === 'NotApplicable') continue;
      if (outcome === loser) sawLoser = true;
      else if (outcome === maybeLoser) loserFailure ??= context.status;
      else winnerFailure ??= context.status;
      if (outcome !== maybeWinner) couldLose = true;
    }
    if (winnerFailure) return failed(couldLose ? MAYBE_EITHER : maybeWinner, winnerFailure, context);
    if (sawLoser) return loser;
    return loserFailure ? failed(maybeLoser, loserFailure, context) : 'NotApplicable';
  };
}

function unless(exception: Effect): CombiningAlgorithm {
  const otherwise = OTHER[exception];
  return (children, context) => {
    for (const child of children) if (child.evaluate(context) === exception) return exception;
    return otherwise;
  };
}

/** For algorithms that do not track which effect an Indeterminate might have had, the standard assumes either. */
function untracked(outcome: Outcome): Outcome {
  return outcome === MAYBE.Permit || outcome === MAYBE.Deny ? MAYBE_EITHER : outcome;
}

const firstApplicable: CombiningAlgorithm = (children, context) => {
  for (const child of children) {
    const outcome = child.evaluate(context);
    if (outcome !== 'NotApplicable') return untracked(outcome);
  }
  return 'NotApplicable';
};

const SEVERAL_APPLY: Status = Object.freeze({
  code: STATUS.processingError,
  message: 'More than one policy applies under only-one-applicable.',
});

const onlyOneApplicable: CombiningAlgorithm = (children, context) => {
  let chosen: (typeof children)[number] | undefined;
  for (const child of children) {
    try {
      if (!child.applies(context)) continue;
    } catch (thrown) {
      return failed(MAYBE_EITHER, asIndeterminate(thrown).status, context);
    }
    if (chosen) return failed(MAYBE_EITHER, SEVERAL_APPLY, context);
    chosen = child;
  }
  return chosen ? untracked(chosen.evaluate(context)) : 'NotApplicable';
};

/** An Indeterminate policy counts as a Deny. */
const legacyPolicyDenyOverrides: CombiningAlgorithm = (children, context) => {
  let combined: Outcome = 'NotApplicable';
  for (const child of children) {
    const outcome = child.evaluate(context);
    if (outcome === 'Permit') combined = outcome;
    else if (outcome !== 'NotApplicable') return 'Deny';
  }
  return combined;
};

/** A Deny beats an Indeterminate policy, even one that might have permitted. */
const legacyPolicyPermitOverrides: CombiningAlgorithm = (children, context) => {
  let denied = false;
  let failure: Status | undefined;
  for (const child of children) {
    const outcome = child.evaluate(context);
    if (outcome === 'Permit') return outcome;
    if (outcome === 'Deny') denied = true;
    else if (outcome !== 'NotApplicable') failure ??= context.status;
  }
  if (denied) return 'Deny';
  return failure ? failed(MAYBE_EITHER, failure, context) : 'NotApplicable';
};

type Kind = 'rule' | 'policy';

function idOf(kind: Kind, version: string, name: string): string {
  return `urn:oasis:names:tc:xacml:${version}:${kind}-combining-algorithm:${name}`;
}

function algorithmsOf(kind: Kind): ReadonlyMap<string, CombiningAlgorithm> {
  const legacyDeny = kind === 'rule' ? overrides('Deny', true) : legacyPolicyDenyOverrides;
  const legacyPermit = kind === 'rule' ? overrides('Permit', true) : legacyPolicyPermitOverrides;
  const algorithms = new Map([
    [idOf(kind, '3.0', 'deny-overrides'), overrides('Deny')],
    [idOf(kind, '3.0', 'permit-overrides'), overrides('Permit')],
    [idOf(kind, '3.0', 'ordered-deny-overrides'), overrides('Deny')],
    [idOf(kind, '3.0', 'ordered-permit-overrides'), overrides('Permit')],
    [idOf(kind, '3.0', 'deny-unless-permit'), unless('Permit')],
    [idOf(kind, '3.0', 'permit-unless-deny'), unless('Deny')],
    [idOf(kind, '1.0', 'first-applicable'), firstApplicable],
    [idOf(kind, '1.0', 'deny-overrides'), legacyDeny],
    [idOf(kind, '1.0', 'permit-overrides'), legacyPermit],
    [idOf(kind, '1.1', 'ordered-deny-overrides'), legacyDeny],
    [idOf(kind, '1.1', 'ordered-permit-overrides'), legacyPermit],
  ]);
  return kind === 'rule' ? algorithms : algorithms.set(idOf(kind, '1.0', 'only-one-applicable'), onlyOneApplicable);
}

const ALGORITHMS = { rule: algorithmsOf('rule'), policy: algorithmsOf('policy') };

export function combiningAlgorithm(kind: Kind, id: string): CombiningAlgorithm | undefined {
  return ALGORITHMS[kind].get(id);
}

export function algorithmIds(kind: Kind): string[] {
  return [...ALGORITHMS[kind].keys()];
}

export function isPermitUnlessDeny(id: string): boolean {
  return id === idOf('rule', '3.0', 'permit-unless-deny') || id === idOf('policy', '3.0', 'permit-unless-deny');
}
