import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createGraph, createPdp } from 'xacml4g';
import * as x from '../support/xml.js';

const word = fc.constantFrom('a', 'b', 'c');
const match = fc.record({
  place: fc.constantFrom(
    [x.ACTION, x.ACTION_ID],
    [x.RESOURCE, x.RESOURCE_ID],
    [x.SUBJECT, 'role'],
    [x.RESOURCE, 'xacml4g:1.0:label'],
  ),
  value: word,
  required: fc.integer({ min: 0, max: 5 }).map((roll) => roll === 5),
});
const some = (item, maxLength) => fc.array(item, { minLength: 1, maxLength });
const child = fc.record({ effect: fc.constantFrom('Permit', 'Deny'), anyOfs: some(some(some(match, 2), 2), 2) });
const request = fc.record({
  action: fc.option(word, { nil: undefined }),
  resource: fc.option(fc.constantFrom('a', 'b', 'c', 'twin'), { nil: undefined }),
  attributes: fc.record({ subject: fc.record({ role: fc.array(word, { maxLength: 3 }) }) }),
});
const algorithm = fc.constantFrom(
  'deny-overrides',
  'permit-overrides',
  'first-applicable',
  'only-one-applicable',
  'permit-unless-deny',
);

const graph = createGraph({
  vertices: [
    { id: 'a', labels: ['b', 'c'] },
    { id: 'b', labels: ['a'] },
    { id: 'twin' },
    { id: 'other', properties: { id: 'twin' } },
  ],
});

function pdpOf(children, algorithm, test) {
  const matchXml = ({ place, value, required }) =>
    x.match(...place, value, { more: `MustBePresent="${required}"` }).replace('1.0:function:string-equal', test);
  const policies = children.map(({ effect, anyOfs }, index) => {
    const target = x.target(...anyOfs.map((anyOf) => anyOf.map((allOf) => allOf.map(matchXml).join(''))));
    return x.policy(target + x.rule(effect, x.obligation(`o${index}`, effect)), { id: `p${index}` });
  });
  return createPdp({ policies: { xml: x.policySet(policies.join(''), { algorithm }) }, graph });
}

test('indexed targets decide as targets that no index can use', async () => {
  const seen = new Set();
  const outcome = ({ decision, obligations, degraded }) => ({ decision, obligations, degraded });
  await fc.assert(
    fc.asyncProperty(
      fc.array(child, { minLength: 4, maxLength: 12 }),
      algorithm,
      some(request, 10),
      async (children, name, requests) => {
        const indexed = await pdpOf(children, name, '1.0:function:string-equal');
        const plain = await pdpOf(children, name, '3.0:function:string-equal-ignore-case');
        for (const each of requests) {
          const [fast, slow] = [outcome(await indexed.decide(each)), outcome(await plain.decide(each))];
          // A child that the index skips may have failed to read the graph before its target proved false.
          expect({ ...fast, degraded: fast.degraded ?? slow.degraded }).toEqual(slow);
          seen.add(fast.decision);
        }
      },
    ),
    { seed: 7, numRuns: 150 },
  );
  expect(seen.size).toBe(4);
});
