import { expect, test } from 'vitest';
import { createGraph, createPdp } from 'xacml4g';
import { ACTION, ACTION_ID, match, pattern, policy, policySet, rule, SUBJECT, target } from '../../support/xml.js';

const onWrite = target(match(ACTION, ACTION_ID, 'write'));
const needing = (name) => target(match(SUBJECT, name, 'x', { more: 'MustBePresent="true"' }));

async function explain(documents, request = { action: 'read' }) {
  const policies = [documents].flat().map((xml) => ({ xml }));
  return (await createPdp({ policies, graph: createGraph() })).explain(request);
}

test.each([
  ['the overriding rule', policy(rule('Permit') + rule('Deny')), 'Deny, by rule "deny" in policy "p".'],
  [
    'the first of two that permit',
    policy(rule('Permit', onWrite, 'a') + rule('Permit', '', 'b') + rule('Permit', '', 'c')),
    'Permit, by rule "b" in policy "p".',
  ],
  [
    'a root among several',
    [policy(rule('Permit')), policy(rule('Deny'), { id: 'q' })],
    'Deny, by rule "deny" in policy "q".',
  ],
  [
    'no rule of a policy that was overridden',
    policySet(policy(rule('Permit') + rule('Deny')) + policy(rule('Permit', '', 'b'), { id: 'q' }), {
      algorithm: 'permit-overrides',
    }),
    'Permit, by rule "b" in policy "q".',
  ],
  [
    'the algorithm, where no rule gave the decision',
    policySet(policy(rule('Permit', onWrite), { algorithm: 'deny-unless-permit' })),
    'Deny, by deny-unless-permit in policy "p" in policy set "s".',
  ],
  ['nothing, where nothing applies', policy(rule('Permit', onWrite)), 'NotApplicable: no rule applies.'],
])('it names %s', async (_, documents, summary) => {
  expect((await explain(documents)).summary).toBe(summary);
});

test('an Indeterminate is traced to the failure that the status reports', async () => {
  const twoFailures = await explain(policy(rule('Permit', needing('first')) + rule('Deny', needing('second'))));
  expect(twoFailures.decidedBy).toMatchObject({ policy: 'p', rule: 'deny' });
  expect(twoFailures.summary).toMatch(/^Indeterminate, at rule "deny" in policy "p"\. .*second/);
  const inTarget = await explain(policy(needing('first') + rule('Permit', needing('first'))));
  expect(inTarget.decidedBy).toEqual({ policy: 'p', at: { line: 1, column: 1 } });
});

test('a Permit that the middleware refuses says so', async () => {
  const lapsing = policy(rule('Deny', pattern(['', '', ''])), { algorithm: 'permit-unless-deny' });
  expect(await explain(lapsing)).toMatchObject({
    decision: 'Permit',
    degraded: 'unresolved',
    summary: expect.stringContaining('the middleware refuses it'),
  });
});

test('a rule that is out of the question says why', async () => {
  const never = '<Condition><Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:or"/></Condition>';
  const either = target([match(ACTION, ACTION_ID, 'a'), match(ACTION, ACTION_ID, 'b')], match(SUBJECT, 'role', 'c'));
  const { policies } = await explain(policy(rule('Permit', either) + rule('Deny', never)));
  expect(policies[0].children.map(({ reason }) => reason)).toEqual([
    'Its target needs (action = "a" or action = "b") and subject.role = "c".',
    'Its condition is false.',
  ]);
});

test('an obligation with a large integer is still plain JSON', async () => {
  const large = `<ObligationExpressions><ObligationExpression ObligationId="o" FulfillOn="Permit">
    <AttributeAssignmentExpression AttributeId="n">
      <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#integer">9007199254740993</AttributeValue>
    </AttributeAssignmentExpression></ObligationExpression></ObligationExpressions>`;
  const { obligations } = JSON.parse(JSON.stringify(await explain(policy(rule('Permit', large)))));
  expect(obligations).toMatchObject([{ id: 'o', assignments: [{ attributeId: 'n', text: '9007199254740993' }] }]);
});
