import type { DecisionRequest, DecisionResult } from '../pdp/api.js';
import { Xacml4gError } from '../support/errors.js';
import type { Decider } from './options.js';

/** Stands in for a PDP, and sends all that it is asked in one turn of the event loop as one call. */
export function batching(pdp: Decider): Decider {
  if (!pdp.decideAll) return pdp;
  const requests: DecisionRequest[] = [];
  const results = Promise.resolve().then(async () => {
    const all = requests.length === 0 ? [] : await pdp.decideAll?.(requests);
    if (all?.length === requests.length) return all;
    throw new Xacml4gError('unavailable', 'The PDP did not give one result for each request.');
  });
  return {
    decide(request) {
      const index = requests.push(request) - 1;
      return results.then((all) => all[index] as DecisionResult);
    },
  };
}
