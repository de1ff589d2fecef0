import { STATUS_CODES } from 'node:http';

const STATUS_BY_REASON = {
  'no-subject': 401,
  'bad-request': 400,
  'no-entry': 403,
  denied: 403,
  'not-applicable': 403,
  indeterminate: 403,
  'obligation-failed': 403,
  unavailable: 503,
} as const;

export type RefusalReason = keyof typeof STATUS_BY_REASON;

/** An RFC 9457 problem document. It depends on the status alone, so it reveals nothing of the policy. */
export interface ProblemDocument {
  readonly type: 'about:blank';
  readonly title: string;
  readonly status: number;
}

export interface Refusal {
  readonly status: (typeof STATUS_BY_REASON)[RefusalReason];
  /** For the application and its operators, not for the client. */
  readonly reason: RefusalReason;
  /** What the client is sent by default. */
  readonly problem: ProblemDocument;
}

export const PROBLEM_TYPE = 'application/problem+json';

export function problemOf(status: number): ProblemDocument {
  return { type: 'about:blank', title: STATUS_CODES[status] ?? 'Error', status };
}

export function refusalFor(reason: RefusalReason): Refusal {
  const status = STATUS_BY_REASON[reason];
  return { status, reason, problem: problemOf(status) };
}

/** The headers of a refusal, whoever writes its body. */
export function refusalHeaders({ status }: Refusal, challenge: string | undefined): Record<string, string> {
  return { 'Cache-Control': 'no-store', ...(status === 401 && challenge && { 'WWW-Authenticate': challenge }) };
}
