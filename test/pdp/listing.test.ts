import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createGraph, createPdp, edge, vertex } from 'xacml4g';
import { allPages } from '../contract/all-pages.js';
import { policyXml, scenarios, toDecisionRequest } from '../support/generators.js';
import * as x from '../support/xml.js';

/** Each id that a listing could give, as the identifier to ask `decide` about. */
function elementsOf(graph, kind, label) {
  const elements = kind === 'edge' ? graph.edges.map((each) => ({ ...each, labels: [each.type] })) : graph.vertices;
  const named = elements
    .filter(({ labels }) => label === undefined || labels.includes(label))
    .map(({ labels, properties }) => {
      const id = String(properties._key);
      return [id, kind === 'edge' ? edge(labels[0], id) : label === undefined ? id : vertex(label, id)];
    });
  return [...new Map(named)].sort(([a], [b]) => (a < b ? -1 : 1));
}

test.each(['resource', 'subject'])('a listing of %ss is the set that decide permits, across pages', async (open) => {
  const seen = { several: 0, refused: 0 };
  const limits = fc.integer({ min: 1, max: 3 });
  await fc.assert(
    fc.asyncProperty(scenarios({ maxRequests: 3 }), limits, async ({ graph, policy, requests }, limit) => {
      const pdp = await createPdp({
        policies: { xml: policyXml(policy) },
        graph: createGraph(graph),
        idProperty: '_key',
      });
      for (const request of requests) {
        const { path: _, [open]: __, ...known } = toDecisionRequest(request);
        const { kind, label } = request[open];
        const elements = elementsOf(graph, kind, label);
        const results = await pdp.decideAll(elements.map(([, identifier]) => ({ ...known, [open]: identifier })));
        const query = { ...known, label, limit, ...(open === 'resource' && { kind }) };
        const listed = await allPages(open === 'resource' ? pdp.listResources : pdp.listSubjects, query).catch(
          (error) => error,
        );
        if (listed.code === 'undecidable') {
          expect(results.length === 0 || results.some(({ degraded }) => degraded)).toBe(true);
          seen.refused++;
          continue;
        }
        const permitted = elements.filter((_, index) => results[index].decision === 'Permit').map(([id]) => id);
        expect(listed.map(({ id }) => id)).toEqual(permitted);
        if (permitted.length > limit) seen.several++;
      }
    }),
    { seed: Number(process.env.XACML4G_TEST_SEED ?? 6), numRuns: Number(process.env.XACML4G_TEST_RUNS ?? 400) },
  );
  expect(Math.min(seen.several, seen.refused)).toBeGreaterThan(5);
});

describe('a listing', () => {
  const docs = Array.from({ length: 250 }, (_, index) => `d${String(index).padStart(3, '0')}`);
  const graphOf = () =>
    createGraph({
      vertices: [{ id: 'u', labels: ['user'] }, ...docs.map((id) => ({ id, labels: ['doc'] }))],
      edges: docs.slice(0, 5).map((to) => ({ type: 'reads', from: 'u', to })),
    });
  const pdpOf = (rules, options) => createPdp({ policies: { xml: x.policy(rules) }, graph: graphOf(), ...options });
  const reads = x.pattern(['', 'Type="reads"', '']);
  const query = { subject: 'u', action: 'read', label: 'doc', limit: 100 };

  test('holds what a rule with no pattern permits, less what is denied', async () => {
    const pdp = await pdpOf(x.rule('Permit', x.target(x.match(x.SUBJECT, x.SUBJECT_ID, 'u'))) + x.rule('Deny', reads));
    expect((await allPages(pdp.listResources, query)).map(({ id }) => id)).toEqual(docs.slice(5));
    expect(await pdp.listResources({ ...query, subject: 'd000' })).toEqual({ items: [] });
  });

  test('keeps labels and obligations', async () => {
    const { items } = await (await pdpOf(x.rule('Permit', reads + x.obligation('audit')))).listResources(query);
    expect(items[0]).toEqual({
      id: 'd000',
      labels: ['doc'],
      obligations: [{ id: 'audit', assignments: [] }],
      advice: [],
    });
  });

  test('neither repeats nor skips an item when the graph changes between pages', async () => {
    const graph = graphOf();
    const pdp = await pdpOf(x.rule('Permit', reads), { graph });
    const { cursor } = await pdp.listResources({ ...query, limit: 2 });
    graph.removeVertex('d000');
    const { items } = await pdp.listResources({ ...query, cursor });
    expect(items.map(({ id }) => id)).toEqual(['d002', 'd003', 'd004']);
  });

  test('rejects rather than stop short', async () => {
    const pdp = await pdpOf(x.rule('Permit', reads), { limits: { edgeVisits: 8 } });
    await expect(pdp.listResources(query)).rejects.toMatchObject({ code: 'unavailable' });
  });

  test('refuses a forged cursor and a misspelt field', async () => {
    const pdp = await pdpOf(x.rule('Permit', reads));
    await expect(pdp.listResources({ ...query, cursor: 'abc' })).rejects.toThrow(/cursor/);
    await expect(pdp.listResources({ ...query, lable: 'doc' })).rejects.toThrow(/Did you mean "label"/);
  });
});
