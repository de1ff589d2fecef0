import { expect, test } from 'vitest';
import { createGraph, createPdp, edge, parseRequest, vertex } from 'xacml4g';
import * as x from '../support/xml.js';

const graph = createGraph({
  vertices: [
    { id: 'u', labels: ['user', 'admin'], properties: { mail: 'u@example.com', level: 3 } },
    { id: 'd', labels: ['doc'], properties: { tags: ['open', 'old'], code: 'same' } },
    { id: 'd2', labels: ['doc'], properties: { code: 'same' } },
  ],
  edges: [{ id: 'e', type: 'reads', from: 'u', to: 'd', properties: { until: '2030-01-01T00:00:00Z' } }],
});

async function decide(condition, request, head = '') {
  const pdp = await createPdp({ policies: { xml: x.policy(head + x.rule('Permit', x.target(condition))) }, graph });
  return (await pdp.decide({ subject: 'u', action: 'read', resource: 'd', ...request })).decision;
}
const isAdmin = x.match(x.SUBJECT, 'xacml4g:1.0:label', 'admin');
const isOpen = x.match(x.RESOURCE, 'xacml4g:1.0:property:tags', 'open');

test('a target reads labels, an edge type and properties', async () => {
  expect([await decide(isAdmin), await decide(isAdmin, { subject: 'd' })]).toEqual(['Permit', 'NotApplicable']);
  expect([await decide(isOpen), await decide(isOpen, { resource: 'd2' })]).toEqual(['Permit', 'NotApplicable']);
  expect(await decide(x.match(x.RESOURCE, 'xacml4g:1.0:label', 'reads'), { resource: edge('reads', 'e') })).toBe(
    'Permit',
  );
  expect(await decide(x.match(x.SUBJECT, 'xacml4g:1.0:property:level', 3, { test: 'integer-equal' }))).toBe('Permit');
});

test('an unknown element, or one outside Meta, is an empty bag, and an ambiguous one Indeterminate', async () => {
  expect(await decide(isOpen, { resource: 'nothing' })).toBe('NotApplicable');
  expect(await decide(isOpen, {}, x.meta(['user'], ['reads']))).toBe('NotApplicable');
  expect(await decide(isOpen, { resource: vertex('doc', 'same', 'code') })).toBe('Indeterminate');
});

test('an identifier by another property reads as its idProperty value', async () => {
  const isU = x.match(x.SUBJECT, x.SUBJECT_ID, 'u');
  expect(await decide(isU, { subject: vertex('user', 'u@example.com', 'mail') })).toBe('Permit');
  expect(await decide(isU, { subject: vertex('user', 'u', 'mail') })).toBe('Indeterminate');
});

test('a request cannot supply a label', async () => {
  const attributes = { subject: { 'xacml4g:1.0:label': 'admin' } };
  await expect(decide(isAdmin, { subject: 'd', attributes })).rejects.toThrow(/cannot set/);
  const pdp = await createPdp({ policies: { xml: x.policy(x.rule('Permit', x.target(isAdmin))) }, graph });
  const Attribute = [
    { AttributeId: x.SUBJECT_ID, Value: 'd' },
    { AttributeId: 'xacml4g:1.0:label', Value: 'admin' },
  ];
  const { results } = await pdp.evaluate(parseRequest(JSON.stringify({ Request: { AccessSubject: { Attribute } } })));
  expect(results.map(({ decision }) => decision)).toEqual(['NotApplicable']);
});

test('a misspelt attribute of ours is a load error, since a request could set it', async () => {
  await expect(decide(x.match(x.SUBJECT, 'xacml4g:1.0:labels', 'admin'))).rejects.toThrow(/Did you mean/);
});

test('a grant expires by the clock, and is never reusable', async () => {
  const now = `<AttributeDesignator Category="${x.ENVIRONMENT}"
    AttributeId="urn:oasis:names:tc:xacml:1.0:environment:current-dateTime"/>`;
  const unexpired = x.patternCondition(x.apply('greater-than', x.edgeProperty('e', 'until'), now));
  let time = '2029-12-31T23:59:59Z';
  const policies = { xml: x.policy(x.rule('Permit', x.pattern(['', 'EdgeId="e"', '']) + unexpired)) };
  const pdp = await createPdp({ policies, graph, clock: () => new Date(time) });
  const request = { subject: 'u', action: 'read', resource: 'd' };
  expect(await pdp.decide(request)).toMatchObject({ decision: 'Permit', reuse: 'never' });
  time = '2030-01-01T00:00:00Z';
  expect((await pdp.decide(request)).decision).toBe('NotApplicable');
});
