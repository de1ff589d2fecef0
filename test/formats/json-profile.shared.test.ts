import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatRequest, formatResponse, parseRequest } from 'xacml4g';
import { parseResponse } from '../../src/formats/index.js';
import { outsideData } from '../support/cases.js';

/** They hold an object as a value. */
const REFUSED = ['Attribute-Value-object.json', 'Attribute-Value-array-object.json'];

/** Every decision, identifier and value, however it is nested. */
function factsOf(json, key = '') {
  if (typeof json === 'object') {
    if (Array.isArray(json.Value) && json.Value.length === 0) return [];
    return Object.entries(json).flatMap(([name, item]) => factsOf(item, Array.isArray(json) ? key : name));
  }
  const counts = ['Decision', 'Id', 'AttributeId', 'Value', 'Version'].includes(key);
  return counts ? [`${key} ${json}`] : [];
}

describe.each([
  ['requests', parseRequest, formatRequest],
  ['responses', parseResponse, formatResponse],
])("AuthzForce's JSON %s", (name, parse, format) => {
  const folder = join(outsideData, 'xacml-json', name);
  test.each(readdirSync(folder))('%s', (file) => {
    const bytes = readFileSync(join(folder, file));
    if (REFUSED.includes(file)) {
      expect(() => parse(bytes)).toThrow(/Value holds an object, which no data type fits/);
      return;
    }
    const throughXml = format(parse(format(parse(bytes), 'xml')), 'json');
    const facts = (text) => factsOf(JSON.parse(text, (key, item) => (key === 'StatusCode' ? undefined : item))).sort();
    expect(facts(throughXml)).toEqual(facts(bytes));
  });
});
