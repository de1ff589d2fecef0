/** A small world for the commands' tests: owners read their documents. */

import { ACTION, ACTION_ID, match, pattern, policy, rule, target } from '../support/xml.js';

export const onRead = target(match(ACTION, ACTION_ID, 'read'));
export const owns = (attributes = '') => pattern(['Label="User"', 'Type="owns" Direction="from"', ''], attributes);
export const ownersPolicy = policy(onRead + rule('Permit', owns(), 'owner'), { id: 'documents' });

export const ownersGraph = {
  vertices: [
    { id: 'ann', labels: ['User'] },
    { id: 'bob', labels: ['User'] },
    { id: 'report', labels: ['Document'], properties: { level: 1 } },
  ],
  edges: [{ id: 'deed', type: 'owns', from: 'ann', to: 'report' }],
};

export function jsonRequest(subject, resource = 'report') {
  const category = (name, Value) => ({
    Attribute: [{ AttributeId: `urn:oasis:names:tc:xacml:1.0:${name}:${name}-id`, Value }],
  });
  return JSON.stringify({
    Request: {
      AccessSubject: [subject].flat().map((each) => category('subject', each)),
      Action: [category('action', 'read')],
      Resource: [category('resource', resource)],
    },
  });
}

export const ownersFiles = {
  'policy.xml': ownersPolicy,
  'graph.json': JSON.stringify(ownersGraph),
  'ann.json': jsonRequest('ann'),
  'bob.json': jsonRequest('bob'),
};

export const ownersOptions = (path) => ['--policies', path('policy.xml'), '--graph', path('graph.json')];
