import type { DecisionResult } from '../../pdp/api.js';
import type { Explanation } from '../../pdp/explain/explanation.js';
import { quote } from '../../support/text.js';
import type { Expectation } from './read-test.js';

/** How a result falls short of what its test expects, if it does. */
export function mismatchOf(test: Expectation, result: DecisionResult, { decidedBy }: Explanation): string | undefined {
  const { decision, degraded } = result;
  if (decision !== test.expect) return `Expected ${test.expect}, got ${decision}.`;
  if (degraded && decision === 'Permit') return 'The Permit is degraded, so the middleware would refuse it.';
  if (degraded === 'unavailable' && decision !== 'Indeterminate')
    return `The graph or a provider was unavailable, so the ${decision} proves nothing.`;
  for (const kind of ['policy', 'rule'] as const) {
    const [expected, found] = [test[kind], decidedBy?.[kind]];
    if (expected !== undefined && expected !== found)
      return `Expected ${kind} ${quote(expected)} to decide, but ${found === undefined ? 'none' : quote(found)} did.`;
  }
  if (!test.obligations) return undefined;
  const [expected, found] = [test.obligations, result.obligations.map(({ id }) => id)].map((ids) => ids.toSorted());
  if (JSON.stringify(expected) === JSON.stringify(found)) return undefined;
  return `Expected the obligations [${expected?.map(quote).join(', ')}], got [${found?.map(quote).join(', ')}].`;
}
