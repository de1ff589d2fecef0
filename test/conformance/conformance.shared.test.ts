import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createPdp, DocumentError, formatResponse, parseRequest } from '../../src/index.js';
import { outsideData } from '../support/cases.js';
import { comparable } from './comparable.js';

const folder = join(outsideData, 'xacml-conformance');
const cases = readdirSync(folder).filter((name) => name.startsWith('II'));
const faulty = cases.filter((name) => !existsSync(join(folder, name, 'Request.xml')));

test('all 327 cases are there', () => expect(cases).toHaveLength(327));

function load(name) {
  const several = join(folder, name, 'Policies');
  return createPdp({ policies: existsSync(several) ? several : join(folder, name, 'Policy.xml') });
}

test.each(cases.filter((name) => !faulty.includes(name)))('%s gives its response', async (name) => {
  const pdp = await load(name);
  const response = await pdp.evaluate(parseRequest(readFileSync(join(folder, name, 'Request.xml'))));
  const expected = readFileSync(join(folder, name, 'Response.xml'), 'utf8');
  expect(comparable(formatResponse(response, 'xml'))).toEqual(comparable(expected));
});

// The fault of these is a constant out of range, which may show at evaluation instead.
const OUT_OF_RANGE = ['IIC332', 'IIC335'];

test.each(faulty.filter((name) => !OUT_OF_RANGE.includes(name)))('%s is refused at load', async (name) => {
  const error = await load(name).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(DocumentError);
  expect(error.problems[0].at.line).toBeGreaterThan(0);
});

test.each(OUT_OF_RANGE)('%s is Indeterminate', async (name) => {
  const { decision, status } = await (await load(name)).decide({});
  expect(decision).toBe('Indeterminate');
  expect(status.message).toContain('substring');
});
