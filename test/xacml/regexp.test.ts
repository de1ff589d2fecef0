import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile } from 'xspattern';
import { regularExpression } from '../../src/xacml/functions/regexp/index.js';

const joined = (part, separator, minLength) =>
  fc.array(part, { minLength, maxLength: 3 }).map((all) => all.join(separator));

function patterns(depth) {
  const simple = fc.constantFrom('a', 'b', '.', '😀', '\\.', '\\d', '\\s', '[ab]', '[^a]', '[a-c-[b]]', '\\p{Ll}');
  const atom =
    depth === 0
      ? simple
      : fc.oneof(
          simple,
          patterns(depth - 1).map((inner) => `(${inner})`),
        );
  const count = fc.constantFrom('', '', '?', '*', '+', '*?', '{2}', '{0,2}', '{2,}', '{0}');
  return joined(
    joined(
      fc.tuple(atom, count).map((piece) => piece.join('')),
      '',
      0,
    ),
    '|',
    1,
  );
}

test('agrees with xspattern', () => {
  const texts = fc.array(fc.string({ unit: fc.constantFrom(...'aabbc1. \n😀'), maxLength: 5 }), { minLength: 8 });
  const agrees = (start, body, end, samples) => {
    const pattern = `${start}(${body})${end}`;
    const reference = compile(pattern, { language: 'xpath' });
    expect(samples.map(regularExpression(pattern))).toEqual(samples.map((text) => reference(text)));
  };
  const property = fc.property(
    fc.constantFrom('^', '^', ''),
    patterns(1),
    fc.constantFrom('$', '$', ''),
    texts,
    agrees,
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  ['b', 'abc', true],
  ['^a|c$', 'ba', false],
  ['^admin$', 'admin\n', false],
  ['^[a-z-[aeiou]]+$', 'bad', false],
  ['^\\i\\c*$', 'a-1', true],
  ['^\\/a\\:[\\w\\-]$', '/a:-', true],
  ['^[a-z]{1,255}$', 'a'.repeat(255), true],
  ['^[a-z]{1,255}$', 'a'.repeat(256), false],
  ['^(a+)+$', `${'a'.repeat(20_000)}!`, false],
])('%s, row %#', (pattern, text, expected) => {
  expect(regularExpression(pattern)(text)).toBe(expected);
});

test.each([
  ['(a{1000}){1000}', 'repeat counts'],
  ['(a)\\1', 'back-references'],
  ['(?i)a', 'flags'],
  ['(a', 'not closed'],
  ['[a', 'not closed'],
  ['a**', 'out of place'],
  ['a{2,1}', 'wrong way round'],
  ['\\b', 'not a character class'],
  ['('.repeat(200), 'nest'],
  ['a{1,5000}b', 'too much work'],
])('refuses row %#, saying why', (pattern, reason) => {
  const status = expect.objectContaining({ message: expect.stringContaining(reason) });
  expect(() => regularExpression(pattern)('a'.repeat(10_000))).toThrow(expect.objectContaining({ status }));
});
