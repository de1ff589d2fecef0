import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createGraph, createPdp, parseRequest } from 'xacml4g';
import { cases, casesGraph } from '../support/cases.js';

test('finds all the pattern cases', () => {
  expect(cases).toHaveLength(58);
});

test.each(cases)('$name', async ({ policy, request, expected }) => {
  const pdp = await createPdp({ policies: policy, graph: createGraph(casesGraph()), idProperty: '_key' });
  const { results } = await pdp.evaluate(parseRequest(readFileSync(request)));
  expect(results.map(({ decision }) => decision)).toEqual([expected]);
});
