import { expect, test } from 'vitest';
import { createGraph, createPdp } from 'xacml4g';
import { deny, permit, policy, policySet, ref } from '../../src/builder/index.js';

const decide = async (policies, request = {}, options = {}) =>
  (await createPdp({ policies, ...options })).decide({ subject: 'ann', action: 'read', resource: 'x', ...request });
const valuesOf = (list) => list.map(({ id, assignments }) => [id, ...assignments.map(({ value }) => value)]);

test.each([
  ['deny-overrides', 'Deny', 'NotApplicable', '3.0'],
  ['ordered-deny-overrides', 'Deny', 'NotApplicable', '3.0'],
  ['permit-overrides', 'Permit', 'NotApplicable', '3.0'],
  ['ordered-permit-overrides', 'Permit', 'NotApplicable', '3.0'],
  ['first-applicable', 'Permit', 'NotApplicable', '1.0'],
  ['deny-unless-permit', 'Permit', 'Deny', '3.0'],
  ['permit-unless-deny', 'Deny', 'Permit', '3.0'],
])('%s combines rules and policies', async (combine, onConflict, onNone, version) => {
  const rules = [permit('yes', { action: 'read' }), deny('no', { action: 'read' })];
  const members = rules.map((rule, index) => policy(`p${index}`, [rule]));
  for (const built of [policy('p', { combine }, rules), policySet('s', { combine }, members)]) {
    expect(built.xml).toMatch(new RegExp(`xacml:${version}:\\w+-combining-algorithm:${combine}">`));
    expect((await decide(built)).decision).toBe(onConflict);
    expect((await decide(built, { action: 'write' })).decision).toBe(onNone);
  }
});

test('a Deny wins by default', async () => {
  expect((await decide(policy('p', [permit('yes'), deny('no')]))).decision).toBe('Deny');
});

test('sets nest, have targets, and refer to other documents by version', async () => {
  const versions = [policy('p', { version: '1.2' }, [permit('r')]), policy('p', { version: '2.0' }, [deny('r')])];
  const inner = policySet('inner', { combine: 'only-one-applicable' }, [{ policyId: 'p', version: '1.*' }]);
  const all = [
    policySet('top', { action: 'read' }, [policySet('middle', [{ policySetId: 'inner' }])]),
    inner,
    ...versions,
  ];
  expect((await decide(all, {}, { root: 'top' })).decision).toBe('Permit');
  expect((await decide(all, { action: 'write' }, { root: 'top' })).decision).toBe('NotApplicable');
});

test('obligations and advice come with the decision that they belong to', async () => {
  const built = policy(
    'p',
    { onPermit: { advice: { welcome: {} } }, onDeny: { obligations: { alarm: { loud: true } } } },
    [
      permit('r', { obligations: { audit: { who: ref.subjectId, fields: ['a', 'b'], level: 2 } } }),
      deny('d', { action: 'write', advice: { why: { text: 'Read only' } } }),
    ],
  );
  const [yes, no] = [await decide(built), await decide(built, { action: 'write' })];
  expect([yes.obligations, yes.advice].map(valuesOf)).toEqual([[['audit', 'ann', 'a', 'b', 2]], [['welcome']]]);
  expect([no.obligations, no.advice].map(valuesOf)).toEqual([[['alarm', true]], [['why', 'Read only']]]);
});

test.each(['"/><Rule Effect="Permit" RuleId="x"/>', "a]]>&amp;<!--'", 'a\r\n\tb', '007', '$& 🙂', '__proto__'])(
  'the text %j stays text wherever it stands',
  async (text) => {
    const rule = permit(text, { description: text, obligations: { [text]: { [text]: ` ${text} ` } } })
      .subject(text, { [text]: text })
      .as(text)
      .out(text)
      .resource()
      .where({ [text]: { [text]: text } });
    const built = policy(text, { action: text, meta: { labels: [text], types: [text] } }, [rule]);
    const user = (id, value) => ({ id, labels: [text], properties: { [text]: value } });
    const link = (from) => ({ type: text, from, to: 'x' });
    const vertices = [user('ann', text), user('bob', 'other'), user('x', '')];
    const graph = createGraph({ vertices, edges: [link('ann'), link('bob')] });
    const result = await decide(built, { action: text }, { graph });
    expect([result.decision, valuesOf(result.obligations)]).toEqual(['Permit', [[text, ` ${text} `]]]);
    expect((await decide(built, { action: text, subject: 'bob' }, { graph })).decision).toBe('NotApplicable');
  },
);
