import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createGraph, createPdp, edge, typed, vertex } from 'xacml4g';
import { policyXml, scenarios, toDecisionRequest } from '../support/generators.js';
import { policy, RESOURCE, RESOURCE_ID, rule, SUBJECT, SUBJECT_ID } from '../support/xml.js';
import { client, serve, teamPdp } from './fixtures.js';

const meaning = ({ decision, status, degraded, obligations, advice }) => ({
  decision,
  code: status.code,
  degraded,
  obligations,
  advice,
});
const settled = (promise) => promise.catch(({ code }) => ({ rejected: code }));

/** One server, whose PDP is replaced for each generated case. */
async function swappable() {
  const served = { ...(await teamPdp()) };
  const { url } = await serve({ pdp: served, log: undefined });
  return { url, use: (pdp) => Object.assign(served, pdp) };
}

async function expectAgreement(local, remote, requests) {
  const expected = (await local.decideAll(requests)).map(meaning);
  expect((await remote.decideAll(requests)).map(meaning)).toEqual(expected);
  expect((await Promise.all(requests.map(remote.decide))).map(meaning)).toEqual(expected);
  return expected;
}

test('generated patterns decide and list the same remotely as in process', async () => {
  const { url, use } = await swappable();
  const remote = client(url);
  const seen = new Set();
  const agrees = fc.asyncProperty(scenarios({ maxRequests: 6 }), async ({ graph, policy, requests }) => {
    const local = await createPdp({
      policies: { xml: policyXml(policy) },
      graph: createGraph(graph),
      idProperty: '_key',
    });
    use(local);
    const asked = requests.map(toDecisionRequest);
    for (const { decision } of await expectAgreement(local, remote, asked)) seen.add(decision);
    const { subject, resource, action, attributes } = asked[0];
    for (const [call, query] of [
      ['listResources', { subject, kind: requests[0].resource.kind }],
      ['listSubjects', { resource }],
    ]) {
      const whole = { ...query, action, attributes, limit: 2 };
      expect(await settled(remote[call](whole))).toEqual(await settled(local[call](whole)));
    }
  });
  await fc.assert(agrees, { seed: 5, numRuns: 60 });
  expect(seen.size).toBe(4);
});

const AWKWARD = ['a', ':a', 'a:', 'a:b', 'mail:a', '::', ' a ', '007', '7', '<a>&"\'', 'a\r\n\tb', 'é😀'];
const PROPERTIES = ['id', 'mail', 'x:y', ':', ' p '];
const STRING = 'http://www.w3.org/2001/XMLSchema#string';

/** Sends back, as an obligation, all that a policy can see of the identifiers and attributes. */
function mirrorPolicy() {
  const details = ['id-label', 'id-kind', 'id-property', 'label', 'property:n'].map((name) => `xacml4g:1.0:${name}`);
  const path = ['path:vertex-id', 'id-label', 'id-property'].map((name) => `xacml4g:1.0:${name}`);
  const reads = [
    ...[SUBJECT_ID, ...details, 'role'].map((id) => [SUBJECT, id, STRING]),
    ...[RESOURCE_ID, ...details].map((id) => [RESOURCE, id, STRING]),
    ...path.map((id) => ['xacml4g:1.0:path-category:vertex', id, STRING]),
    ...['integer', 'double', 'boolean', 'dateTime', 'date'].map((type) => [
      SUBJECT,
      'role',
      STRING.replace('string', type),
    ]),
  ];
  const assignments = reads.map(
    ([category, id, type], index) => `<AttributeAssignmentExpression AttributeId="read-${index}">
      <AttributeDesignator Category="${category}" AttributeId="${id}" DataType="${type}"/></AttributeAssignmentExpression>`,
  );
  const obligation = `<ObligationExpression ObligationId="mirror" FulfillOn="Permit">${assignments.join('')}</ObligationExpression>`;
  return { xml: policy(rule('Permit', `<ObligationExpressions>${obligation}</ObligationExpressions>`)) };
}

function awkwardGraph() {
  const properties = (index, n) => ({
    n,
    ...Object.fromEntries(PROPERTIES.map((name, shift) => [name, AWKWARD[(index + shift) % AWKWARD.length]])),
  });
  return createGraph({
    vertices: AWKWARD.map((_, at) => ({ id: `v${at}`, labels: ['A:1'], properties: properties(at, `v${at}`) })),
    edges: AWKWARD.map((_, at) => ({ type: 'A:1', from: 'v0', to: `v${at}`, properties: properties(at, `e${at}`) })),
  });
}

test.each(['json', 'xml'])('awkward identifiers and attributes mean the same remotely, in %s', async (format) => {
  const local = await createPdp({ policies: mirrorPolicy(), graph: awkwardGraph() });
  const remote = client((await serve({ pdp: local })).url, { format });
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
  const text = fc.constantFrom(...AWKWARD);
  const rich = (make) =>
    fc
      .tuple(fc.constantFrom('A:1', 'A:1', 'A:1', ' B'), text, maybe(fc.constantFrom(...PROPERTIES)))
      .map((parts) => make(...parts));
  const step = fc.oneof(text, fc.constantFrom(7, 2n ** 70n), rich(vertex));
  const single = fc.oneof(
    text,
    fc.constantFrom('', 1, -1.5, 1e21, Number.NEGATIVE_INFINITY, 2n ** 70n, true, new Date(0), null),
    fc.constantFrom(typed('date', '2024-02-29'), typed('date', '2024-02-29'), typed('date', 'no date')),
  );
  const name = fc.constantFrom('role', 'role', ' role', '', ` ${SUBJECT_ID}`, '\txacml4g:1.0:id-label');
  const request = fc.record({
    subject: maybe(step),
    action: maybe(text),
    resource: maybe(fc.oneof(step, rich(edge))),
    path: maybe(fc.array(step, { maxLength: 2 })),
    attributes: fc.record({ subject: fc.dictionary(name, fc.oneof(single, fc.array(single, { maxLength: 3 }))) }),
  });
  let permits = 0;
  const agrees = fc.asyncProperty(fc.array(request, { minLength: 2, maxLength: 5 }), async (requests) => {
    permits += (await expectAgreement(local, remote, requests)).filter(({ decision }) => decision === 'Permit').length;
  });
  await fc.assert(agrees, { seed: 11, numRuns: 60 });
  expect(permits).toBeGreaterThan(40);
});
