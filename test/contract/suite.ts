/** The contract that every graph keeps: it decides as the in-memory graph does. */

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createGraph, createPdp, parseRequest } from 'xacml4g';
import { cases, casesGraph } from '../support/cases.js';
import { policyXml, scenarios, toDecisionRequest } from '../support/generators.js';

const SEED = Number(process.env.XACML4G_TEST_SEED ?? 4);
const SCENARIOS_IN_A_TEST = 10;

export const pdpOn = (graph, policies) => createPdp({ policies, graph, idProperty: '_key' });
export const outcomeOf = ({ decision, status, degraded }) => ({ decision, status: status.code, degraded });

/**
 * Declares one test for each few generated scenarios, and a last one that calls `enough` with the sum of what
 * `check` counted, so that a comparison of nothing but refusals cannot pass.
 */
export function testScenarios({ runs, ...options }, check, enough) {
  const all = fc.sample(scenarios(options), { seed: SEED, numRuns: Number(process.env.XACML4G_TEST_RUNS ?? runs) });
  const seen = {};
  const count = (kind) => {
    seen[kind] = (seen[kind] ?? 0) + 1;
  };
  for (let first = 0; first < all.length; first += SCENARIOS_IN_A_TEST) {
    const some = all.slice(first, first + SCENARIOS_IN_A_TEST);
    test(`generated patterns ${first + 1} to ${first + some.length}`, { timeout: 300_000 }, async () => {
      for (const scenario of some) await check(scenario, count);
    });
  }
  test('the generated patterns had outcomes of each kind', () =>
    expect(Object.keys(seen)).toEqual(expect.arrayContaining(enough)));
}

/**
 * `load(data)` stores a graph, and gives a function that opens it for one PDP.
 * `adapt(data)` changes what the back end has no form for. The in-memory graph then gets the changed data too.
 */
export function describeContract({ name, load, adapt = (data) => data }, runs) {
  describe(name, () => {
    let stored;
    test.each([...new Set(cases.map(({ group }) => group))])('the cases of %s', async (group) => {
      const own = cases.filter((each) => each.group === group);
      stored ??= await load(casesGraph());
      const pdp = await pdpOn(stored(), own[0].policy);
      const inMemory = await pdpOn(createGraph(casesGraph()), own[0].policy);
      for (const { name, request, expected } of own) {
        const parsed = parseRequest(readFileSync(request));
        const { results } = await pdp.evaluate(parsed);
        expect(results, name).toMatchObject([{ decision: expected }]);
        expect(results.map(outcomeOf), name).toEqual((await inMemory.evaluate(parsed)).results.map(outcomeOf));
      }
    });

    const compare = async ({ graph, policy, requests }, count) => {
      const [data, policies] = [adapt(graph), { xml: policyXml(policy) }];
      const pdp = await pdpOn((await load(data))(), policies);
      const inMemory = await pdpOn(createGraph(data), policies);
      for (const request of requests) {
        const expected = outcomeOf(await inMemory.decide(toDecisionRequest(request)));
        const result = await pdp.decide(toDecisionRequest(request));
        expect(outcomeOf(result), `${result.status.message} ${JSON.stringify({ request, policy, data })}`).toEqual(
          expected,
        );
        count(expected.decision);
      }
    };
    testScenarios({ runs }, compare, ['Permit', 'NotApplicable', 'Indeterminate']);
  });
}
