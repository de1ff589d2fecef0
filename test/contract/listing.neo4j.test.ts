import { describe, expect } from 'vitest';
import { createGraph, edge, vertex } from 'xacml4g';
import { describeEachLayout } from '../neo4j/layouts.js';
import { policyXml, toDecisionRequest } from '../support/generators.js';
import { allPages } from './all-pages.js';
import { pdpOn, testScenarios } from './suite.js';

/** What `decide` says of each element that a listing could give. */
async function decideEach(pdp, graph, known, open, { kind, label }) {
  const elements = kind === 'edge' ? graph.edges.map((each) => ({ ...each, labels: [each.type] })) : graph.vertices;
  const keys = elements.filter(({ labels }) => !label || labels.includes(label)).map((each) => each.properties._key);
  const ids = [...new Set(keys.map(String))].sort();
  const identifier = (id) => (label ? (kind === 'edge' ? edge : vertex)(label, id) : id);
  const results = await pdp.decideAll(ids.map((id) => ({ ...known, [open]: identifier(id) })));
  return { permitted: ids.filter((_, index) => results[index].decision === 'Permit'), results };
}

describeEachLayout((open, isDirect) => {
  describe.each(['resource', 'subject'])('a listing of %ss is the set that decide permits, across pages', (role) => {
    const check = async ({ graph, policy, requests: [request] }, count) => {
      const policies = { xml: policyXml(policy) };
      const pdp = await pdpOn(await open(graph), policies);
      const { path: _, [role]: __, ...known } = toDecisionRequest(request);
      const { kind, label } = request[role];
      const query = { ...known, label, limit: 1 + (graph.edges.length % 2), ...(role === 'resource' && { kind }) };
      const listing = async (on) => {
        const items = await allPages(role === 'resource' ? on.listResources : on.listSubjects, query);
        return items.map(({ id, labels }) => ({ id, labels: labels.toSorted() }));
      };

      const { permitted, results } = await decideEach(pdp, graph, known, role, request[role]);
      const listed = await listing(pdp).catch((error) => error);
      if (listed.code === 'undecidable' && (results.length === 0 || results.some(({ degraded }) => degraded))) return;
      expect(listed.map?.(({ id }) => id) ?? listed, JSON.stringify({ request, policy, graph })).toEqual(permitted);
      if (results.some(({ degraded }) => degraded)) return;
      expect(listed).toEqual(await listing(await pdpOn(createGraph(graph), policies)));
      count(permitted.length > query.limit ? 'several pages' : permitted.length > 0 ? 'one page' : 'none');
    };
    testScenarios({ runs: isDirect ? 50 : 20 }, check, ['several pages', 'one page', 'none']);
  });
});
