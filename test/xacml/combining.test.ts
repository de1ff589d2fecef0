import { describe, expect, test } from 'vitest';
import { combiningAlgorithm } from '../../src/xacml/combining.js';
import { match, obligation, policy, policySet, rule, SUBJECT, target } from '../support/xml.js';
import { call, designator, pdpOf } from './expressions.js';
import { OUTCOMES, sequences, TABLES } from './truth-tables.js';

const LETTERS = { rule: 'PDNpd', policy: 'PDNpdx' };
const idOf = (kind, name) => `urn:oasis:names:tc:xacml:${name.replace(':', `:${kind}-combining-algorithm:`)}`;
const when = (place, letters) => target([...letters].map((letter) => match(SUBJECT, `child${place}`, letter)));

/** A rule that the request makes apply, fail or stand aside. */
function steeredRule(place, effect) {
  const holds = call('boolean-one-and-only', designator(`holds${place}`, 'boolean'));
  const letters = effect === 'Permit' ? 'Ppx' : 'Ddx';
  const body = `${when(place, letters)}<Condition>${holds}</Condition>${obligation(place, effect)}`;
  return rule(effect, body, `${effect}${place}`);
}

function steeredDocument(kind, algorithmId) {
  const children = [0, 1, 2].map((place) => {
    const rules = steeredRule(place, 'Permit') + steeredRule(place, 'Deny');
    return kind === 'rule' ? rules : policy(when(place, 'PDpdx') + rules, { id: `p${place}` });
  });
  return (kind === 'rule' ? policy : policySet)(children.join('')).replace(/AlgId="[^"]*"/, `AlgId="${algorithmId}"`);
}

function steering(children) {
  const entries = [...children].flatMap((letter, place) => [
    [`child${place}`, letter],
    [`holds${place}`, 'PD'.includes(letter) || undefined],
  ]);
  return { attributes: { subject: Object.fromEntries(entries) } };
}

describe.each(['rule', 'policy'])('%s combining', (kind) => {
  const tables = Object.entries(TABLES[kind]);

  test.each(tables)('%s gives its table for up to four children', (name, { combine }) => {
    const algorithm = combiningAlgorithm(kind, idOf(kind, name));
    const child = (letter) => ({
      applies: () => letter !== 'N',
      evaluate(context) {
        context.status = { code: letter };
        return OUTCOMES[letter];
      },
    });
    for (const children of sequences(LETTERS[kind], 4)) {
      expect(algorithm([...children].map(child), {}), children).toBe(OUTCOMES[combine(children)]);
    }
  });

  test.each(tables)('%s keeps the obligations of the evaluated children that agree', async (name, table) => {
    const pdp = await pdpOf(steeredDocument(kind, idOf(kind, name)));
    for (const children of sequences(LETTERS[kind], 3)) {
      const expected = table.combine(children);
      const last = [...children].findIndex((letter) => table.settledBy.includes(letter));
      const evaluated = [...(last < 0 ? children : children.slice(0, last + 1))];
      const due = evaluated.flatMap((letter, place) =>
        letter === expected && 'PD'.includes(letter) ? `${place}` : [],
      );
      const { decision, obligations } = await pdp.decide(steering(children));
      expect([decision, obligations.map(({ id }) => id)], children).toEqual([OUTCOMES[expected].split('{')[0], due]);
    }
  });
});

const BROKEN_TARGET = target(match(SUBJECT, 'absent', 'a', { more: 'MustBePresent="true"' }));
const permits = policy(rule('Permit'), { id: 'permits' });
const denies = policy(rule('Deny'), { id: 'denies' });

test.each([
  ['Deny', 'permit-overrides', denies, 'Deny'],
  ['Permit', 'permit-overrides', denies, 'Indeterminate'],
  ['Permit', 'deny-overrides', permits, 'Permit'],
  ['Deny', 'deny-overrides', permits, 'Indeterminate'],
  ['Permit', 'only-one-applicable', permits, 'Indeterminate'],
])('a failed target over a %s rule keeps its kind under %s', async (effect, algorithm, sibling, decision) => {
  for (const child of [policy(BROKEN_TARGET + rule(effect)), policy(rule(effect, BROKEN_TARGET))]) {
    const nested = algorithm === 'only-one-applicable' ? child : policySet(child, { id: 'inner' });
    const pdp = await pdpOf(policySet(nested + sibling, { algorithm }));
    expect((await pdp.decide({})).decision).toBe(decision);
  }
});

test('a failed target over no applicable rule is NotApplicable', async () => {
  const pdp = await pdpOf(policy(BROKEN_TARGET + rule('Deny', when(0, 'D'))));
  expect((await pdp.decide({})).decision).toBe('NotApplicable');
});
