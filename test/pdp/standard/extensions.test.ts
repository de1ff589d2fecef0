import { expect, test, vi } from 'vitest';
import { ACTION, ACTION_ID, ENVIRONMENT, match, policy, rule, SUBJECT, target } from '../../support/xml.js';
import { call, designator, named, outcomeOf, pdpOf, permitIf } from '../../xacml/expressions.js';

const hasRole = (role) => target(match(SUBJECT, 'role', role));
const reads = target(match(ACTION, ACTION_ID, 'read'));
const byRole = policy(reads + rule('Deny', hasRole('banned')) + rule('Permit', hasRole('staff')));
const withProvider = (resolve, more = {}) =>
  pdpOf(byRole, { providers: [{ category: 'subject', attributeId: 'role', resolve, ...more }] });

test('a provider is asked once, and only when needed', async () => {
  const resolve = vi.fn(async ({ subject }) => (subject === 'a' ? ['staff'] : undefined));
  const pdp = await withProvider(resolve);
  expect(await pdp.decide({ subject: 'a', action: 'write' })).toMatchObject({ reuse: 'revision' });
  const carried = await pdp.decide({ subject: 'a', action: 'read', attributes: { subject: { role: 'banned' } } });
  expect(carried).toMatchObject({ decision: 'Deny', reuse: 'revision' });
  expect(resolve).not.toHaveBeenCalled();
  expect(await pdp.decide({ subject: 'a', action: 'read' })).toMatchObject({ decision: 'Permit', reuse: 'ttl' });
  expect(resolve).toHaveBeenCalledOnce();
  expect(await pdp.decide({ subject: 'b', action: 'read' })).toMatchObject({ decision: 'NotApplicable', reuse: 'ttl' });
});

const DEGRADED = { decision: 'Indeterminate', degraded: 'unavailable', reuse: 'never' };

test('a provider that is late is aborted', async () => {
  const resolve = vi.fn(() => new Promise(() => {}));
  const pdp = await withProvider(resolve, { timeoutMs: 5 });
  expect(await pdp.decide({ action: 'read' })).toMatchObject(DEGRADED);
  expect(resolve.mock.calls[0][0].signal.aborted).toBe(true);
});

test('a provider that fails degrades the result, without its message', async () => {
  const pdp = await withProvider(() => Promise.reject(new Error('secret')));
  const result = await pdp.decide({ action: 'read' });
  expect(result).toMatchObject(DEGRADED);
  expect(JSON.stringify(result)).not.toContain('secret');
});

const even = { id: 'urn:x:even', parameters: ['integer'], returns: 'boolean', call: (number) => number % 2n === 0n };

test.each([
  [true, 'revision'],
  [false, 'ttl'],
])('a custom function with pure: %s gives reuse %s, also under any-of', async (pure, reuse) => {
  for (const expression of [call(even.id, 2), call('any-of', named(even.id), call('integer-bag', 1, 2))]) {
    const pdp = await pdpOf(policy(permitIf(expression)), { functions: [{ ...even, pure }] });
    expect(await pdp.decide({})).toMatchObject({ decision: 'Permit', reuse });
  }
});

test('a custom function takes and gives native values', async () => {
  const years = { id: 'urn:x:years', parameters: ['dateTime[]'], returns: 'integer[]' };
  const functions = [{ ...years, call: (dates) => dates.map((date) => date.getUTCFullYear()) }];
  expect(await outcomeOf(call(years.id, call('dateTime-bag', '2030-12-31T23:00:00-05:00')), { functions })).toBe(
    '2031',
  );
});

test.each([() => 'true', () => undefined, () => Promise.reject(new Error()), () => JSON.parse('{')])(
  'a custom function that misbehaves is Indeterminate, row %#',
  async (body) => {
    expect(await outcomeOf(call(even.id, 2), { functions: [{ ...even, call: body }] })).toBe('processing-error');
  },
);

test.each([
  [{ id: 'urn:oasis:names:tc:xacml:1.0:function:not' }, 'a standard function'],
  [{ call: async () => true }, 'must be synchronous'],
  [{ returns: 'bool' }, 'returns'],
])('a faulty definition is refused, row %#', async (change, cause) => {
  await expect(pdpOf(policy(''), { functions: [{ ...even, ...change }] })).rejects.toThrow(cause);
});

const current = (type) => designator(`urn:oasis:names:tc:xacml:1.0:environment:current-${type}`, type, '', ENVIRONMENT);

test.each([
  ['dateTime', '2030-01-02T03:04:05Z'],
  ['date', '2030-01-02Z'],
  ['time', '03:04:05Z'],
])('current-%s comes from the clock, read once, and is never reused', async (type, text) => {
  const clock = vi.fn(() => new Date('2030-01-02T03:04:05Z'));
  const isNow = call(`${type}-is-in`, text, current(type));
  const pdp = await pdpOf(policy(permitIf(call('and', isNow, isNow))), { clock });
  expect(await pdp.decide({})).toMatchObject({ decision: 'Permit', reuse: 'never' });
  expect(clock).toHaveBeenCalledOnce();
});
