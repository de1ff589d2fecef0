import { expect, test } from 'vitest';
import { formatRequest, formatResponse, parseRequest } from 'xacml4g';
import { parseResponse } from '../../src/formats/index.js';
import { STATUS, TYPE } from '../../src/xacml/names.js';
import { ACTION, RESOURCE, SUBJECT } from '../support/xml.js';
import { evaluate, policyXml, requestJson, requestXml } from './samples.js';

const read = (Request) => parseRequest(JSON.stringify({ Request }));

test("the shorthand, Category, and 1.0's lone objects all mean the same", () => {
  const one = { AttributeId: 'a', Value: 'x' };
  const many = { Attribute: [{ ...one, Value: ['x'], DataType: TYPE.string }] };
  const values = [{ dataType: TYPE.string, text: 'x' }];
  for (const form of [
    { AccessSubject: [many] },
    { AccessSubject: { Attribute: one } },
    { AccessSubject: { CategoryId: SUBJECT, Attribute: { ...one, DataType: 'string' } } },
    { Category: [{ CategoryId: SUBJECT, ...many }] },
    { Category: { CategoryId: 'AccessSubject', ...many } },
  ]) {
    expect(read(form).categories).toEqual([
      { category: SUBJECT, attributes: [{ id: 'a', includeInResult: false, values }] },
    ]);
  }
});

test('the shorthand and Category can be mixed, and MultiRequests refers to either', () => {
  const request = read({
    Resource: [{ Id: 'a' }, { Id: 'b' }],
    Category: [{ CategoryId: ACTION, Id: 'c' }],
    MultiRequests: { RequestReference: [{ ReferenceId: ['a', 'c'] }, { ReferenceId: 'b' }] },
  });
  expect(request.categories.map(({ category }) => category)).toEqual([RESOURCE, RESOURCE, ACTION]);
  expect(request.references).toEqual([['a', 'c'], ['b']]);
});

test.each([
  ['1', 'integer', ['1']],
  ['1.0', 'double', ['1.0']],
  ['1e2', 'double', ['1e2']],
  ['12345678901234567890123', 'integer', ['12345678901234567890123']],
  ['false', 'boolean', ['false']],
  ['"007"', 'string', ['007']],
  ['[1, 2.5]', 'double', ['1', '2.5']],
  ['[1, "a", true]', 'string', ['1', 'a', 'true']],
  ['5, "DataType": "double"', 'double', ['5']],
])('the Value %s is a %s', (written, type, texts) => {
  const { categories } = parseRequest(`{"Request":{"Action":{"Attribute":{"AttributeId":"a","Value":${written}}}}}`);
  expect(categories[0].attributes[0].values).toEqual(texts.map((text) => ({ dataType: TYPE[type], text })));
});

test('PathAttributes is written as an ordered array, and an empty one is not an absent one', () => {
  expect(JSON.parse(formatRequest(parseRequest(requestXml), 'json'))).toEqual(JSON.parse(requestJson));
  expect([read({ PathAttributes: [] }).path, read({}).path]).toEqual([[], undefined]);
});

test('a response is written as 1.1, and read as 1.0 too', async () => {
  const { Response } = JSON.parse(formatResponse(await evaluate(policyXml, requestJson), 'json'));
  expect(Response).toMatchObject([
    {
      Decision: 'Permit',
      Status: { StatusCode: { Value: STATUS.ok } },
      PolicyIdentifierList: { PolicyIdReference: [{ Id: 'p', Version: '1.0' }] },
    },
  ]);
  const { results } = parseResponse('{"Response":{"Decision":"Deny","Obligations":{"Id":"log"}}}');
  expect(results).toMatchObject([{ decision: 'Deny', obligations: [{ id: 'log' }] }]);
});

test.each([
  '',
  '<html>Permit</html>',
  '{"Response":[]}',
  '{"Response":[{"Decision":"permit"}]}',
  '{"Response":[{"Decision":"Deny","Decision":"Permit"}]}',
  '{"Response":[{"Decision":"Permit","Obligation":[{"Id":"log"}]}]}',
  `{"Response":[{"Decision":"Permit","Status":{"StatusCode":{"Value":"${STATUS.processingError}"}}}]}`,
  '<Response><Result><Decision>Permit</Decision><Decision>Deny</Decision></Result></Response>',
  '<Response><Result><Decision>Permit</Decision></Result>',
])('%j is no response', (text) => {
  expect(() => parseResponse(text)).toThrow(expect.objectContaining({ code: 'invalid-response' }));
});
