import { expect, test } from 'vitest';
import { createGraph, createPdp, edge } from 'xacml4g';
import * as x from '../support/xml.js';

const graph = createGraph({
  vertices: [{ id: 'u', properties: { mail: 'm' } }, { id: 42 }, { id: 'a:b' }],
  edges: [42, 'a:b'].map((to) => ({ type: 't', from: 'u', to })),
});
const pdp = await createPdp({ policies: { xml: x.policy(x.rule('Permit', x.pattern(['', '', '']))) }, graph });
const good = { subject: 'u', action: 'read', resource: 42 };

test.each([
  ['an array as an identifier', { resource: ['42'] }, 'invalid-identifier'],
  [
    'an object shaped like an identifier',
    { subject: { kind: 'vertex', value: 'm', property: 'mail' } },
    'invalid-identifier',
  ],
  ['a fraction', { resource: 4.2 }, 'invalid-identifier'],
  ['an edge as the subject', { subject: edge('t', 'e') }, 'invalid-identifier'],
  ['null as the path', { path: null }, 'invalid-identifier'],
  ['a hole in the path', { path: new Array(1) }, 'missing-identifier'],
  ['an empty identifier', { resource: '' }, 'missing-identifier'],
  ['a misspelt path', { paths: ['x'] }, 'invalid-request'],
  ['an attribute that is an object', { attributes: { subject: { role: {} } } }, 'invalid-request'],
  ['an attribute that sets an identifier', { attributes: { subject: { [x.SUBJECT_ID]: 'u' } } }, 'invalid-request'],
  ['a path past the limit', { path: new Array(65).fill('u') }, 'limit-exceeded'],
  ['an identifier past the limit', { resource: 'x'.repeat(1025) }, 'limit-exceeded'],
])('decide rejects %s', async (_, change, code) => {
  await expect(pdp.decide({ ...good, ...change })).rejects.toMatchObject({ code });
});

test('a string is never parsed', async () => {
  const results = await pdp.decideAll([good, { ...good, resource: 'a:b' }, { ...good, subject: 'mail:m' }]);
  expect(results.map(({ decision }) => decision)).toEqual(['Permit', 'Permit', 'NotApplicable']);
});

test('a batch past the limit is refused by name', async () => {
  await expect(pdp.decideAll(new Array(1001).fill(good))).rejects.toThrow(/batchSize/);
});

test('a mistaken option is named at set-up', async () => {
  const policies = { xml: x.policy('') };
  await expect(createPdp({ policies, idPropery: '_key' })).rejects.toThrow(/Did you mean "idProperty"/);
  await expect(createPdp({ policies, graph: Promise.resolve(graph) })).rejects.toThrow(/await missing/);
  await expect(createPdp({ policies, limits: { edgeVisits: 0 } })).rejects.toThrow(/edgeVisits/);
});

test('a small request cannot have its categories copied without bound', async () => {
  const groups = (count, name) =>
    Array.from({ length: count }, (_, index) => ({ category: name(index), attributes: [] }));
  const categories = [...groups(2000, (index) => `urn:example:${index}`), ...groups(1000, () => x.RESOURCE)];
  await expect(pdp.evaluate({ categories })).rejects.toMatchObject({ code: 'limit-exceeded' });
});
