import fc from 'fast-check';
import { expect, test } from 'vitest';
import { policy } from '../support/xml.js';
import { call, designator, named, outcomeOf, pdpOf, permitIf } from './expressions.js';

const PREDICATES = { 'integer-equal': (a, b) => a === b, 'integer-greater-than': (a, b) => a > b };

const DEFINITIONS = {
  'any-of-any': (holds, left, right) => left.some((a) => right.some((b) => holds(a, b))),
  'all-of-any': (holds, left, right) => left.every((a) => right.some((b) => holds(a, b))),
  'any-of-all': (holds, left, right) => right.every((b) => left.some((a) => holds(a, b))),
  'all-of-all': (holds, left, right) => left.every((a) => right.every((b) => holds(a, b))),
};

const bags = [designator('left', 'integer'), designator('right', 'integer')];

test.each(Object.keys(DEFINITIONS))('%s follows its definition in appendix A.3.12', async (name) => {
  const bag = fc.array(fc.nat(3), { maxLength: 3 });
  for (const [predicate, holds] of Object.entries(PREDICATES)) {
    const pdp = await pdpOf(policy(permitIf(call(name, named(predicate), ...bags))));
    const agrees = async (left, right) => {
      const { decision } = await pdp.decide({ attributes: { subject: { left, right } } });
      expect(decision).toBe(DEFINITIONS[name](holds, left, right) ? 'Permit' : 'NotApplicable');
    };
    await fc.assert(fc.asyncProperty(bag, bag, agrees), { seed: 1, numRuns: 200 });
  }
});

const integers = (...values) => call('integer-bag', ...values);

test.each([
  ['any-of', 'integer-greater-than', [3, integers(5, 2)], 'true'],
  ['any-of', 'integer-greater-than', [integers(1, 2), 3], 'false'],
  ['any-of', 'integer-equal', [1, integers()], 'false'],
  ['all-of', 'integer-equal', [1, integers()], 'true'],
  ['all-of', 'integer-greater-than', [3, integers(5, 2)], 'false'],
  ['any-of-any', 'n-of', [integers(2), true, call('boolean-bag', false, true)], 'true'],
  ['map', 'integer-subtract', [integers(5, 2), 1], '4 1'],
  ['map', 'integer-to-double', [integers(5)], '5.0'],
  ['map', 'integer-divide', [1, integers(1, 0)], 'processing-error'],
])('%s of %s, row %#', async (name, inner, args, expected) => {
  expect(await outcomeOf(call(name, named(inner), ...args))).toBe(expected);
});

test('more than a million combinations are Indeterminate', async () => {
  const many = Array.from({ length: 1001 }, (_, index) => index);
  const request = { attributes: { subject: { left: many, right: many } } };
  expect(await outcomeOf(call('all-of-all', named('integer-less-than'), ...bags), {}, request)).toBe(
    'processing-error',
  );
});
