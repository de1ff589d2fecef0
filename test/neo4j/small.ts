/** A graph and a policy that are just large enough to tell a Permit from a refusal. */

import { createPdp } from 'xacml4g';
import * as x from '../support/xml.js';

export const owns = x.rule('Permit', x.pattern(['Label="user"', 'EdgeId="e" Type="owns"', 'Label="doc"']));
export const policyOf = (rules = owns, types = ['owns']) => ({ xml: x.policy(x.meta(['user', 'doc'], types) + rules) });
export const pdpOn = (graph, rules) => createPdp({ policies: policyOf(rules), graph });

/** The user `ann` owns one of the documents `a` and `b`. */
export function ownership(owned) {
  return {
    vertices: [
      { id: 'ann', labels: ['user'], properties: { salary: 1 } },
      { id: 'a', labels: ['doc'] },
      { id: 'b', labels: ['doc'] },
    ],
    edges: [{ id: 'link', type: 'owns', from: 'ann', to: owned }],
  };
}

export const read = (resource) => ({ subject: 'ann', action: 'read', resource });

/** The documents that `ann` may read. Throws the cause of an Indeterminate. */
export async function readable(pdp) {
  const results = await pdp.decideAll(['a', 'b'].map(read));
  const failed = results.find(({ decision }) => decision === 'Indeterminate');
  if (failed) throw new Error(failed.status.message);
  return ['a', 'b'].filter((_, index) => results[index].decision === 'Permit');
}
