import { expect, test } from 'vitest';
import { createGraph, createPdp } from 'xacml4g';
import * as x from '../support/xml.js';

const subject = `Category="${x.SUBJECT}"`;
const resource = `Category="${x.RESOURCE}"`;
const load = (body, head = '', effect = 'Permit') =>
  createPdp({ policies: { xml: x.policy(head + x.rule(effect, body)), name: 'p.xml' }, graph: createGraph() });
const withCondition = (condition) => x.pattern(['', 'EdgeId="e"', '']) + x.patternCondition(condition);

test.each([
  ['Length beside a bound', x.pattern(['', 'Length="2" MaxLength="3"', '']), /Length beside/],
  ['a negative length', x.pattern(['', 'MinLength="-1"', '']), /negative|whole number/],
  ['min above max', x.pattern(['', 'MinLength="3" MaxLength="2"', '']), /above its MaxLength/],
  ['MaxLength 0 alone', x.pattern(['', 'MaxLength="0"', '']), /MinLength is 1 unless/],
  ['a misspelt attribute', x.pattern(['', 'MaxLenght="2"', '']), /MaxLenght.*MaxLength/s],
  ['an unknown direction', x.pattern(['', 'Direction="out"', '']), /Direction/],
  ['an unknown category', x.pattern(['Category="subject"', '', '']), /Category/],
  ['an id used twice', x.pattern(['VertexId="a"', '', 'VertexId="a"']), /Two elements/],
  ['two subjects', x.pattern([subject, '', subject, '', resource]), /two elements as its subject/],
  ['a forgotten resource', x.pattern([subject, '', '']), /permit every resource.*OneEnded/],
  ['a forgotten subject', x.pattern(['', '', resource]), /permit every subject/],
  ['a long resource edge', x.pattern([subject, `${resource} MaxLength="2"`, '']), /must have length 1/],
  ['a condition with no pattern', x.patternCondition(x.apply('and')), /Pattern/],
  ['an undeclared edge', withCondition(x.apply('equal', x.edgeProperty('f', 'p'), x.value(1))), /EdgeId "f"/],
  ['an unknown function', withCondition(x.apply('equals', x.value(1), x.value(1))), /Did you mean.*equal/],
  ['a comparison of one value', withCondition(x.apply('equal', x.value(1))), /takes 2 arguments/],
  ['a value where a test belongs', withCondition(x.apply('or', x.value('true'))), /needs an Apply/],
  [
    'a property of no element',
    withCondition(
      x.apply('equal', '<AttributeDesignator AttributeId="p" Category="xacml4g:1.0:path-category:edge"/>', x.value(1)),
    ),
    /names no element/,
  ],
])('refuses %s, and says where', async (_, body, message) => {
  const error = await load(body).catch((thrown) => thrown);
  expect(error.code).toBe('invalid-policy');
  expect(error.message).toMatch(message);
  expect(error.message).toMatch(/^p\.xml:\d+:\d+: /);
});

test('refuses every label and type that Meta does not list, at once', async () => {
  const body = x.pattern(['Label="usres"', 'Type="owns"', '']);
  const { problems } = await load(body, x.meta(['users'], ['reads'])).catch((thrown) => thrown);
  expect(problems.map(({ message }) => message.match(/the (\w+ ".*")/)[1])).toEqual(['Label "usres"', 'Type "owns"']);
  expect(problems[0].hint).toMatch(/"users"/);
});

test('takes a one-ended pattern in a Deny rule, and in a Permit rule that says so', async () => {
  const request = { subject: 'a', action: 'read', resource: 'b' };
  for (const pdp of [
    await load(x.pattern([subject, '', '']), '', 'Deny'),
    await load(x.pattern([subject, '', ''], 'OneEnded="true"')),
  ]) {
    expect((await pdp.decide(request)).decision).toBe('NotApplicable');
  }
});

test('refuses policies that read a graph when none is given', async () => {
  const policies = { xml: x.policy(x.rule('Deny', x.pattern(['', '', '']))) };
  await expect(createPdp({ policies })).rejects.toThrow(/none was given/);
});
