/** What compiled expressions, targets and combining algorithms share. */

import { STATUS } from './names.js';
import type { Status } from './response.js';

/**
 * A compiled expression. Types are checked at load, so values are bare: a string, a boolean, a bigint for an
 * integer, a number for a double, a data type's own object otherwise, and a read-only array for a bag.
 * Evaluation is synchronous. It throws `Indeterminate`, and must let anything else that is thrown pass.
 */
export type Evaluator<Context, Value = unknown> = (context: Context) => Value;

/** Not an `Error`: it is ordinary control flow, and a stack trace would cost more than the decision. */
export class Indeterminate {
  readonly status: Status;

  constructor(status: Status) {
    this.status = status;
  }
}

export function processingError(message: string): Indeterminate {
  return new Indeterminate({ code: STATUS.processingError, message });
}

export function syntaxError(message: string): Indeterminate {
  return new Indeterminate({ code: STATUS.syntaxError, message });
}

/** A decision, with the extended Indeterminate that combining algorithms need. */
export type Outcome =
  'Permit' | 'Deny' | 'NotApplicable' | 'Indeterminate{D}' | 'Indeterminate{P}' | 'Indeterminate{DP}';

/** Whoever gives an Indeterminate outcome leaves its cause here. */
export interface StatusHolder {
  status: Status;
}

/** A rule, policy or policy set, as its parent's combining algorithm sees it. */
export interface Combinable<Context> {
  /** Whether the target matches. Throws `Indeterminate`. */
  readonly applies: Evaluator<Context, boolean>;
  readonly evaluate: Evaluator<Context, Outcome>;
}

/** Evaluates children in order, and no more of them than it must. Children known not to apply may be left out. */
export type CombiningAlgorithm = <Context extends StatusHolder>(
  children: readonly Combinable<Context>[],
  context: Context,
) => Outcome;
