/** Our results as AuthZEN's decisions. A caller may read nothing but the boolean, so that alone must be safe. */

import type { Obligation, XacmlResult } from '../../xacml/response.js';
import { OBLIGATIONS_KEY } from './entities.js';

export interface AuthzenDecision {
  readonly decision: boolean;
  readonly context?: object;
}

type Directives = Pick<XacmlResult, 'obligations' | 'advice'>;

export const OBLIGATIONS_REASON = `The permit has obligations. List those that you will meet in context["${OBLIGATIONS_KEY}"].`;

export function toDecision(result: XacmlResult, understood: ReadonlySet<string>): AuthzenDecision {
  const { decision, degraded, status } = result;
  if (decision === 'Indeterminate' || degraded) {
    return failure(degraded === 'unavailable' ? 503 : 500, status.message ?? status.code);
  }
  const context = directivesOf(result);
  if (decision === 'Permit' && !willBeMet(result, understood)) {
    return { decision: false, context: { reason: OBLIGATIONS_REASON, ...context } };
  }
  return { decision: decision === 'Permit', ...(context && { context }) };
}

export function failure(status: number, message: string): AuthzenDecision {
  return { decision: false, context: { error: { status, message } } };
}

export function willBeMet({ obligations }: Directives, understood: ReadonlySet<string>): boolean {
  return obligations.every(({ id }) => understood.has(id));
}

/** Undefined where there are none. */
export function directivesOf({ obligations, advice }: Directives): object | undefined {
  if (obligations.length + advice.length === 0) return undefined;
  return {
    ...(obligations.length > 0 && { obligations: obligations.map(toJson) }),
    ...(advice.length > 0 && { advice: advice.map(toJson) }),
  };
}

function toJson({ id, assignments }: Obligation): object {
  return {
    id,
    assignments: assignments.map(({ text, value, ...rest }) => {
      const fits = typeof value === 'boolean' || (typeof value === 'number' && Number.isFinite(value));
      return { ...rest, value: fits ? value : text };
    }),
  };
}
