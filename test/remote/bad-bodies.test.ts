import { expect, test } from 'vitest';
import { client, PERMITTED, PERMITTED_JSON, post, rawCall, serve, teamPdp } from './fixtures.js';

const ROUTES = [
  '/pdp',
  '/pdp/resources',
  '/access/v1/evaluation',
  '/access/v1/evaluations',
  '/access/v1/search/subject',
];
const head = (framing) => `POST /pdp HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\n${framing}\r\n\r\n`;
const expectAlive = async (url) => expect((await client(url).decide(PERMITTED)).decision).toBe('Permit');

test('malformed JSON gets 400 on every route', async () => {
  const { origin, url } = await serve();
  const bodies = ['', '{', 'null', '[]', '{}', '{"a":1,"a":2}', '['.repeat(100_000), Buffer.from([0x7b, 0xff, 0x7d])];
  for (const route of ROUTES) {
    for (const body of bodies) expect((await post(origin + route, body)).status, `${route} ${body.length}`).toBe(400);
  }
  await expectAlive(url);
});

test.each([
  ['<Request>', /body:1:/],
  ['<Policy/>', /Request/],
  ['<!DOCTYPE Request [<!ENTITY a "b">]><Request/>', /DOCTYPE/],
  ['<a>'.repeat(1000) + '</a>'.repeat(1000), /depth/],
])('malformed XML gets 400 and the cause (%#)', async (body, cause) => {
  const response = await post((await serve()).url, body, { 'content-type': 'application/xml' });
  expect([response.status, await response.text()]).toEqual([400, expect.stringMatching(cause)]);
});

test('an oversized body gets 413, even while it is still being sent', async () => {
  const { origin, url } = await serve();
  for (const route of ROUTES) {
    const response = await post(origin + route, PERMITTED_JSON + ' '.repeat(3 * 2 ** 20));
    expect([response.status, await response.text()]).toEqual([413, expect.stringMatching(/requestBytes/)]);
  }
  await expectAlive(url);
});

test('an oversized body is refused from its length, or as it passes the limit, without waiting for its end', async () => {
  const { port } = await serve({ pdp: await teamPdp({ limits: { requestBytes: 1000 } }) });
  const declared = rawCall(port, head('Content-Length: 1000000000'));
  const chunked = rawCall(port, `${head('Transfer-Encoding: chunked')}800\r\n${' '.repeat(0x800)}\r\n`);
  for (const { received } of [declared, chunked]) expect(await received).toMatch(/^HTTP\/1.1 413 /);
});

test('a slow body and slow headers get 408, and their connections are closed', async () => {
  const { port, origin } = await serve({ bodyTimeoutMs: 500 });
  const calls = [rawCall(port, `${head('Content-Length: 100000')}{`), rawCall(port, 'POST /pdp HTTP/1.1\r\nHost: a')];
  const drip = setInterval(() => calls[0].socket.write(' '), 20);
  const replies = await Promise.all(calls.map(({ received }) => received)).finally(() => clearInterval(drip));
  for (const reply of replies) expect(reply).toMatch(/^HTTP\/1.1 408 /);
  expect((await fetch(`${origin}/health`)).status).toBe(200);
});

test('a caller that hangs up or does not speak HTTP harms nobody', async () => {
  const { port, url, entries } = await serve();
  rawCall(port, `${head('Content-Length: 100')}{`).socket.end();
  expect(await rawCall(port, 'hello\r\n\r\n').received).toMatch(/^HTTP\/1.1 400 /);
  await expect.poll(() => entries, { timeout: 20_000 }).toMatchObject([{ event: 'error', status: 400 }]);
  await expectAlive(url);
});

test("a PDP's own fault is a 500 that tells the caller nothing", async () => {
  const pdp = { ...(await teamPdp()), evaluate: () => Promise.reject(new TypeError('internal detail')) };
  const { url, entries } = await serve({ pdp });
  const response = await post(url, PERMITTED_JSON);
  expect([response.status, await response.text()]).toEqual([500, expect.not.stringMatching(/detail/)]);
  expect(entries).toMatchObject([{ event: 'error', status: 500, message: 'internal detail' }]);
});

test('a small body cannot ask for a huge reply', async () => {
  const { url } = await serve();
  const AccessSubject = { Attribute: { AttributeId: 'a', Value: 'x'.repeat(600_000), IncludeInResult: true } };
  const response = await post(url, { Request: { AccessSubject, Resource: Array(1000).fill({}) } });
  expect([response.status, await response.text()]).toEqual([400, expect.stringMatching(/smaller batches/)]);
  await expectAlive(url);
});
