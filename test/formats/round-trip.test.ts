import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatRequest, formatResponse, parseRequest } from 'xacml4g';
import { parseResponse } from '../../src/formats/index.js';
import { CATEGORY, STATUS, TYPE } from '../../src/xacml/names.js';
import { toAssignment } from '../../src/xacml/response.js';

const PIECES = [...' \t\r\n<>&"\'\\/=:a0é\xa0\x85\u2028\ufeff🙂', ']]>', '&amp;', '<!--', '$&', '__proto__'];
const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 6 });
const token = text.map((middle) => `a${middle}z`);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const few = (arbitrary, minLength = 0) => fc.array(arbitrary, { minLength, maxLength: 3 });

const value = fc.record({
  dataType: fc.constantFrom(TYPE.string, TYPE.integer, TYPE.double, TYPE.boolean, TYPE.dateTime, 'urn:example:own'),
  text: fc.oneof(text, fc.bigInt().map(String), fc.constantFrom('007', '1.0', '-0', '1e400', 'INF', 'true', '1')),
});
const attribute = fc.record({ id: token, issuer: maybe(text), includeInResult: fc.boolean(), values: few(value) });
const group = fc.record({
  category: fc.oneof(fc.constantFrom(...Object.values(CATEGORY)), token),
  id: maybe(token),
  kind: maybe(fc.constantFrom('vertex', 'edge')),
  attributes: few(attribute),
});
const requests = fc.record({
  returnPolicyIdList: fc.boolean(),
  combinedDecision: fc.boolean(),
  categories: few(group),
  path: maybe(few(group)),
  references: maybe(few(few(token, 1), 1)),
});

/** The values of a group are a bag, however they are spread over attributes. The order of groups counts. */
function meaningOf(request) {
  const bagOf = ({ attributes, ...rest }) => ({
    ...rest,
    bag: attributes
      .flatMap(({ id, issuer, includeInResult, values }) =>
        values.map((each) => JSON.stringify([id, issuer, includeInResult, each.dataType, each.text])),
      )
      .sort(),
  });
  return { ...request, categories: request.categories.map(bagOf), path: request.path?.map(bagOf) };
}

test.each([[['xml']], [['json']], [['xml', 'json', 'xml']], [['json', 'xml', 'json']]])(
  'a request keeps its meaning through %j',
  (formats) => {
    const through = (request, format) => parseRequest(Buffer.from(formatRequest(request, format)));
    fc.assert(
      fc.property(requests, (request) => {
        expect(meaningOf(formats.reduce(through, request))).toEqual(meaningOf(request));
      }),
      { seed: 3, numRuns: 150 },
    );
  },
);

const assignment = fc
  .tuple(value, fc.record({ attributeId: token, category: maybe(token), issuer: maybe(text) }))
  .map(([typed, rest]) => toAssignment({ ...typed, ...rest }));
const obligations = few(fc.record({ id: token, assignments: few(assignment) }));
const missing = fc.record({
  category: token,
  attributeId: token,
  dataType: fc.constant(TYPE.date),
  issuer: maybe(text),
});
const results = fc
  .record({
    decision: fc.constantFrom('Permit', 'Deny', 'NotApplicable', 'Indeterminate'),
    status: fc.record({
      code: fc.constantFrom(...Object.values(STATUS)),
      message: maybe(text),
      missingAttributes: maybe(few(missing, 1)),
    }),
    degraded: maybe(fc.constantFrom('unavailable', 'unresolved')),
    obligations,
    advice: obligations,
    policyIdentifiers: maybe(few(fc.record({ kind: fc.constant('policySet'), id: token, version: maybe(token) }))),
  })
  .filter(({ decision, status }) => decision !== 'Permit' || status.code === STATUS.ok);

test.each(['xml', 'json'])('a response comes back from %s as it was', (format) => {
  fc.assert(
    fc.property(fc.record({ results: few(results, 1) }), (response) => {
      expect(parseResponse(formatResponse(response, format))).toEqual(response);
    }),
    { seed: 3, numRuns: 150 },
  );
});

test('a character that XML cannot carry is refused, not dropped', () => {
  const request = parseRequest('{"Request":{"Action":{"Attribute":{"AttributeId":"a","Value":"x\\u0000"}}}}');
  expect(() => formatRequest(request, 'xml')).toThrow(/U\+0000/);
  expect(parseRequest(formatRequest(request, 'json'))).toEqual(request);
});
