import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { client, decisionJson, PERMITTED, serve, standIn, TEAM } from './fixtures.js';

const PERMIT = decisionJson('Permit');
const FAILED = { decision: 'Indeterminate', degraded: 'unavailable', reuse: 'never' };
const permitting = () => standIn((response) => response.end(PERMIT));
const withStatus = (status) => (response) => response.writeHead(status).end(PERMIT);
const withBody = (body) => (response) => response.end(body);
const failing = { StatusCode: { Value: 'urn:oasis:names:tc:xacml:1.0:status:processing-error' } };

test.each([
  ['nothing', withBody('')],
  ['a web page', withBody('<html><body>Permit</body></html>')],
  ['the bare word', withBody('Permit')],
  ["AuthZEN's true", withBody('{"decision":true}')],
  ['no result', withBody(decisionJson())],
  ['two results', withBody(decisionJson('Permit', 'Permit'))],
  ['a decision in lower case', withBody(decisionJson('permit'))],
  ['two decisions in a result', withBody('{"Response":[{"Decision":"Deny","Decision":"Permit"}]}')],
  ['misspelt obligations', withBody('{"Response":[{"Decision":"Permit","Obligation":[{"Id":"a"}]}]}')],
  ['a Permit with an error', withBody(JSON.stringify({ Response: [{ Decision: 'Permit', Status: failing }] }))],
  ['text after the reply', withBody(`${PERMIT}x`)],
  ['a reply past the cap', withBody(PERMIT + ' '.repeat(5000))],
  [
    'a reply cut short',
    (response) => response.writeHead(200, { 'content-length': 99 }).write(PERMIT, () => response.destroy()),
  ],
  ['no HTTP', (response) => response.socket.end(PERMIT)],
  ...[201, 400, 401, 404, 500, 503].map((status) => [`status ${status}`, withStatus(status)]),
])('%s is neither a Permit nor a page', async (_, answer) => {
  const remote = client((await standIn(answer)).url, { maxReplyBytes: 4000 });
  expect(await remote.decide(PERMITTED)).toMatchObject(FAILED);
  const listed = remote.listResources({ subject: TEAM.user, action: 'read' });
  await expect(listed).rejects.toMatchObject({ code: 'unavailable' });
});

test('follows no redirect', async () => {
  const target = await permitting();
  const { url } = await standIn((response) => response.writeHead(307, { location: target.url }).end());
  const result = await client(url).decide(PERMITTED);
  expect(result).toMatchObject({ ...FAILED, status: { message: expect.stringMatching(/redirects are not followed/) } });
  expect(target.calls).toEqual([]);
});

test.each([
  ['is silent', () => {}],
  [
    'drips its reply for ever',
    (response) => {
      const timer = setInterval(() => response.write(' '), 10);
      response.on('close', () => clearInterval(timer));
    },
  ],
])('gives up at the deadline on a server that %s, and frees the connection', async (_, answer) => {
  const { url, server } = await standIn(answer);
  const result = await client(url, { timeoutMs: 200 }).decide(PERMITTED);
  expect(result).toMatchObject({ ...FAILED, status: { message: expect.stringMatching(/timeoutMs \(200\)/) } });
  await expect
    .poll(() => new Promise((done) => server.getConnections((_, count) => done(count))), { timeout: 20_000 })
    .toBe(0);
});

test('keeps its connection, and retries once on a dead one', async () => {
  let resets = 0;
  const { url, server, calls } = await standIn((response) =>
    resets-- > 0 ? response.destroy() : response.end(PERMIT),
  );
  let connections = 0;
  server.on('connection', () => connections++);
  const remote = client(url);
  for (let count = 0; count < 3; count++) await remote.decide(PERMITTED);
  expect(connections).toBe(1);
  resets = 1;
  expect((await remote.decide(PERMITTED)).decision).toBe('Permit');
  resets = 5;
  expect(await remote.decide(PERMITTED)).toMatchObject(FAILED);
  expect(calls).toHaveLength(3 + 2 + 2);
});

test('fails over past a dead, a faulty and a stalled replica, and then stays', async () => {
  const [dead, faulty, stalled, good] = [
    await permitting(),
    await standIn(withBody('?')),
    await standIn(() => {}),
    await permitting(),
  ];
  await dead.close();
  const remote = client([dead.url, faulty.url, stalled.url, good.url], { timeoutMs: 6000 });
  for (let count = 0; count < 3; count++) expect((await remote.decide(PERMITTED)).decision).toBe('Permit');
  expect([faulty, stalled, good].map(({ calls }) => calls.length)).toEqual([1, 1, 3]);
});

test('a slow replica may still answer after the next has been asked', async () => {
  let held;
  const slow = await standIn((response) => (held = response));
  const next = await standIn(() => held.end(PERMIT));
  expect((await client([slow.url, next.url], { timeoutMs: 4000 }).decide(PERMITTED)).decision).toBe('Permit');
});

test('leaves a replica whose graph is down', async () => {
  const StatusCode = { ...failing.StatusCode, StatusCode: { Value: 'xacml4g:1.0:status:unavailable' } };
  const ailing = await standIn(
    withBody(JSON.stringify({ Response: [{ Decision: 'Indeterminate', Status: { StatusCode } }] })),
  );
  const remote = client([ailing.url, (await permitting()).url]);
  expect(await remote.decide(PERMITTED)).toMatchObject(FAILED);
  expect((await remote.decide(PERMITTED)).decision).toBe('Permit');
});

test('no token or key reaches a result, an error or a printed client', async () => {
  const token = 'secret-'.repeat(30);
  const echo = (status, headers) =>
    standIn((response, call) => response.writeHead(status, headers).end(`{"${call.headers.authorization}":1}`));
  const servers = [
    await serve({ token: 'another' }),
    await echo(200),
    await echo(500, { 'xacml4g-error': 'unavailable' }),
    await echo(400, { 'xacml4g-error': 'invalid-request' }),
  ];
  for (const { url } of servers) {
    const remote = client(`${url}?key=secret-key`, { token });
    const seen = await Promise.allSettled([
      remote.decide(PERMITTED),
      remote.listSubjects({ resource: 1, action: 'a' }),
    ]);
    expect(inspect([remote, seen], { depth: null, showHidden: true })).not.toMatch(/secret-|Permit/);
  }
  expect((await client(servers[0].url, { token }).decide(PERMITTED)).status.message).toMatch(/401.*token/);
});

test('retries once after the 408 with which a server closes a connection', async () => {
  let timeouts = 1;
  const { url, calls } = await standIn((response) => withStatus(timeouts-- > 0 ? 408 : 200)(response));
  expect((await client(url).decide(PERMITTED)).decision).toBe('Permit');
  timeouts = 5;
  expect(await client(url).decide(PERMITTED)).toMatchObject(FAILED);
  expect(calls).toHaveLength(2 + 2);
});

test.each([
  ['no path', (url) => new URL(url).origin, /405.*such as \/pdp/],
  ['https for http', (url) => url.replace('http:', 'https:'), /does the server speak https/],
])('a url with %s gets a hint', async (_, spoil, hint) => {
  const { url } = await serve();
  const result = await client(spoil(url)).decide(PERMITTED);
  expect(result).toMatchObject({ ...FAILED, status: { message: expect.stringMatching(hint) } });
});
