import { Writable } from 'node:stream';
import { expect, test } from 'vitest';
import { logLine } from '../../src/remote/server/log.js';
import { logTo } from '../../src/remote/server/log-stream.js';
import { spyOnWarnings } from '../support/warnings.js';
import { client, PERMITTED, PERMITTED_JSON, post, REFUSED, serve, TEAM } from './fixtures.js';

const FORGERY = 'x"} 1\n{"event":"decision"}\r\u001b[2J\u009b\u2028\u202exacml4g_forged{a="b"} 1';

test('logs each decision of a batch with its identifiers, and no other attribute', async () => {
  const { url, entries, pdp } = await serve();
  const attributes = { subject: { diagnosis: 'private' } };
  const remote = client(url, { headers: { 'x-request-id': 'r-1' } });
  await remote.decideAll([{ ...PERMITTED, path: [TEAM.task], attributes }, REFUSED]);
  await remote.listSubjects({ resource: TEAM.task, action: 'read', label: 'tasks', attributes });
  const common = {
    event: 'decision',
    route: '/pdp',
    requestId: 'r-1',
    revision: pdp.revision(),
    ms: expect.any(Number),
  };
  expect(entries).toMatchObject([
    { ...common, ...PERMITTED, path: [TEAM.task], decision: 'Permit' },
    { ...common, ...REFUSED, path: undefined, decision: 'NotApplicable' },
    { event: 'listing', route: '/pdp/subjects', resource: TEAM.task, action: 'read', items: 0 },
  ]);
  expect(JSON.stringify(entries)).not.toContain('private');
});

test('counts decisions, requests and reloads', async () => {
  const { url, origin, pdp, recordReload } = await serve();
  await client(url).decideAll([PERMITTED, PERMITTED, { ...PERMITTED, resource: 'twin' }]);
  await post(url, '{');
  recordReload({ ok: false, error: new Error('faulty') });
  expect((await (await fetch(`${origin}/metrics`)).text()).split('\n')).toEqual(
    expect.arrayContaining([
      'xacml4g_decisions_total{decision="Permit"} 2',
      'xacml4g_decisions_total{decision="Deny"} 0',
      'xacml4g_degraded_decisions_total{cause="unresolved"} 1',
      'xacml4g_reloads_total{outcome="failed"} 1',
      'xacml4g_http_requests_total{route="/pdp",status="400"} 1',
      'xacml4g_http_request_duration_seconds_bucket{route="/pdp",le="+Inf"} 2',
      'xacml4g_http_request_duration_seconds_count{route="/pdp"} 2',
      `xacml4g_revision_info{revision="${pdp.revision()}"} 1`,
    ]),
  );
});

test("callers' text forges no log line and no metric", async () => {
  const { url, origin, entries } = await serve();
  await client(url).decide({ subject: FORGERY, action: FORGERY, resource: FORGERY, path: [FORGERY] });
  await post(url, { [FORGERY]: 1 });
  for (const suffix of [1, 2]) await fetch(`${origin}/${encodeURIComponent(FORGERY)}${suffix}`);
  const lines = entries.map(logLine);
  expect(lines).toHaveLength(4);
  for (const line of lines) expect(line).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(lines[0])).toMatchObject({ subject: FORGERY, path: [FORGERY] });

  const metrics = await (await fetch(`${origin}/metrics`)).text();
  expect(metrics).not.toContain('forged');
  expect(metrics).toContain('{route="other",status="404"} 2');
  for (const line of metrics.trimEnd().split('\n')) expect(line).toMatch(/^(# .+|xacml4g_\w+\{[^{}]+\} [\d.e-]+)$/);
});

test('neither the right token nor a wrong one is logged or sent back', async () => {
  const { url, entries } = await serve({ token: 'secret-right' });
  const seen = [];
  for (const token of ['secret-right', 'secret-wrong']) {
    for (const body of [PERMITTED_JSON, '{']) {
      const response = await post(`${url}?access_token=${token}`, body, { authorization: `Bearer ${token}` });
      seen.push([...response.headers], await response.text());
    }
  }
  expect(entries).toHaveLength(4);
  expect(JSON.stringify([entries, seen])).not.toContain('secret-');
});

test('a log that fails changes no answer, and is reported once', async () => {
  const warn = spyOnWarnings();
  const { url } = await serve({ log: () => Promise.reject(new Error('disk full')) });
  expect(await client(url).decideAll([PERMITTED, PERMITTED])).toMatchObject([
    { decision: 'Permit' },
    { decision: 'Permit' },
  ]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/disk full/), { type: 'Xacml4gWarning' }]]);
});

test('a log that nobody reads does not fill the memory, and says what it dropped', () => {
  const events = [];
  const stream = new Writable({
    write(line, _encoding, done) {
      const { event, entries } = JSON.parse(line);
      events.push(entries ?? event);
      done();
    },
  });
  const log = logTo(stream);
  stream.cork();
  for (let count = 0; count < 20; count++) log({ event: 'big', text: ' '.repeat(2 ** 20) });
  stream.uncork();
  log({ event: 'later' });
  expect(events).toEqual([...Array(16).fill('big'), 4, 'later']);
});
