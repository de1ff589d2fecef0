import type { IdentifierInput } from '../graph/identifier.js';
import type { Decision, Obligation, Status } from '../xacml/response.js';
import type { Refusal } from './refusal.js';

/** What was asked, what the PDP said, and what came of it. */
export interface Verdict {
  /** The identifiers are as the resolvers gave them. */
  readonly subject: IdentifierInput | undefined;
  readonly action: string | undefined;
  readonly resource: IdentifierInput | undefined;
  readonly path: readonly IdentifierInput[] | undefined;
  /** Undefined when the PDP was not asked. */
  readonly decision: Decision | undefined;
  readonly status: Status | undefined;
  readonly obligations: readonly Obligation[];
  readonly advice: readonly Obligation[];
  /** The state of policies and graph that decided. */
  readonly revision: string | undefined;
  /** Whether the decision came from the cache, or from an equal request in flight. */
  readonly cached: boolean;
  /** Set when access is refused. A handler sees one only in report-only mode. */
  readonly refusal: Refusal | undefined;
}

export type VerdictDraft = { -readonly [Field in keyof Verdict]: Verdict[Field] };

/** One line of an audit log. */
export interface DecisionEvent extends Verdict {
  /** Who asked: the middleware, or a handler through the method of that name. */
  readonly source: 'request' | 'can' | 'filter' | 'list';
  /** The key of the table's entry. */
  readonly route: string | undefined;
  /** False in report-only mode, where a refused request was let through. */
  readonly enforced: boolean;
  /** From the first resolver to the last hook. */
  readonly durationMs: number;
}

export const NONE: readonly Obligation[] = Object.freeze([]);

export function emptyVerdict(): VerdictDraft {
  return {
    subject: undefined,
    action: undefined,
    resource: undefined,
    path: undefined,
    decision: undefined,
    status: undefined,
    obligations: NONE,
    advice: NONE,
    revision: undefined,
    cached: false,
    refusal: undefined,
  };
}
