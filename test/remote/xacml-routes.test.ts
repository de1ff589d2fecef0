import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cases } from '../support/cases.js';
import { PERMITTED_JSON, post, serve } from './fixtures.js';

const PERMITTED_XML = readFileSync(cases.find(({ name }) => name === 'team/any-path.Permit.xml').request, 'utf8');
const JSON_PERMIT = /"Decision": *"Permit"/;
const XML_PERMIT = /Decision>Permit</;

test.each([
  ['application/xacml+json', '*/*', PERMITTED_JSON, 'application/xacml+json'],
  ['Application/JSON; charset=UTF-8', 'application/json', PERMITTED_JSON, 'application/json'],
  ['application/xacml+xml; version=3.0', '*/*', PERMITTED_XML, 'application/xacml+xml'],
  ['text/xml', 'application/xacml+json', PERMITTED_XML, 'application/xacml+json'],
  ['application/json', 'application/*;q=0.1, application/xml', PERMITTED_JSON, 'application/xml'],
  ['application/xml', 'text/html, *; q=.2, */*; q=.2', PERMITTED_XML, 'application/xacml+xml'],
])('answers %s that accepts %s', async (type, accept, body, expected) => {
  const response = await post((await serve()).url, body, { 'content-type': type, accept });
  expect([response.status, response.headers.get('content-type')]).toEqual([200, expected]);
  expect(await response.text()).toMatch(expected.endsWith('json') ? JSON_PERMIT : XML_PERMIT);
});

test('reads a body with no type, in UTF-16, or in the charset that its type names', async () => {
  const { url, entries } = await serve();
  const untyped = await fetch(url, { method: 'POST', body: Buffer.from(`\ufeff${PERMITTED_XML}`, 'utf16le') });
  expect(await untyped.text()).toMatch(XML_PERMIT);
  const latin = Buffer.from(PERMITTED_JSON.replace('1196741133', 'José'), 'latin1');
  expect((await post(url, latin)).status).toBe(400);
  await post(url, latin, { 'content-type': 'application/json; charset="ISO-8859-1"' });
  expect(entries.at(-1).subject).toBe('José');
});

test.each([
  [415, { 'content-type': 'application/x-www-form-urlencoded' }],
  [415, { 'content-type': 'application/json; charset=klingon' }],
  [415, { 'content-encoding': 'gzip' }],
  [406, { accept: 'text/html' }],
  [406, { accept: '*/*;q=0' }],
])('answers %i to %j', async (status, headers) => {
  expect((await post((await serve()).url, PERMITTED_JSON, headers)).status).toBe(status);
});

test('knows its routes and their methods', async () => {
  const { origin } = await serve();
  const wrong = await fetch(`${origin}/pdp`);
  expect([wrong.status, wrong.headers.get('allow')]).toEqual([405, 'POST']);
  for (const path of ['/nothing', '/constructor', '//pdp']) expect((await fetch(origin + path)).status).toBe(404);
  expect((await fetch(`${origin}/health/?probe`, { method: 'HEAD' })).status).toBe(200);
});

test('the entry point links to the PDP, in JSON and in XML', async () => {
  const { origin } = await serve();
  const relation = 'http://docs.oasis-open.org/ns/xacml/relation/pdp';
  expect(await (await fetch(origin)).json()).toEqual({ resources: { [relation]: { href: '/pdp' } } });
  const xml = await (await fetch(origin, { headers: { accept: 'application/xml' } })).text();
  expect(xml).toMatch(new RegExp(`rel="${relation}"><link [^>]*href="/pdp"`));
});

test('with a token, only health, readiness and discovery are open', async () => {
  const { origin, url } = await serve({ token: 'open-sesame' });
  const guarded = ['/pdp', '/pdp/', '/pdp/resources', '/pdp/subjects', '/metrics'];
  const authzen = ['evaluation', 'evaluations', 'search/subject', 'search/resource'].map(
    (name) => `/access/v1/${name}`,
  );
  for (const path of [...guarded, ...authzen]) expect((await post(origin + path, {})).status, path).toBe(401);
  for (const path of ['/', '/health', '/ready', '/.well-known/authzen-configuration']) {
    expect((await fetch(origin + path)).status, path).toBe(200);
  }
  for (const authorization of [
    '',
    'Bearer',
    'Bearer open',
    'Bearer open-sesame2',
    'Basic open-sesame',
    'open-sesame',
  ]) {
    const response = await post(url, PERMITTED_JSON, { authorization });
    expect([response.status, response.headers.get('www-authenticate')]).toEqual([401, 'Bearer']);
  }
  expect((await post(url, PERMITTED_JSON, { authorization: 'bearer open-sesame' })).status).toBe(200);
});

test('readiness follows its probe, and keeps the cause for the log', async () => {
  let ready = () => true;
  const { origin, entries } = await serve({ ready: () => ready() });
  const statuses = [];
  for (ready of [() => false, () => Promise.reject(new Error('db.internal is down')), () => undefined]) {
    const response = await fetch(`${origin}/ready`);
    expect(await response.text()).not.toMatch(/internal/);
    statuses.push(response.status, (await fetch(`${origin}/health`)).status);
  }
  expect(statuses).toEqual([503, 200, 503, 200, 200, 200]);
  expect(entries).toMatchObject([{ event: 'error', message: 'db.internal is down' }]);
});
