import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parseRequest } from 'xacml4g';
import { cases, casesGraphFile } from '../support/cases.js';
import { client, post, scratchFolder } from './fixtures.js';
import { startServer } from './server-process.js';

test('the 58 pattern cases pass through a server process, as XML and through the client', async () => {
  const policies = join(scratchFolder(), 'policy.xml');
  let loaded = cases[0].policy;
  copyFileSync(loaded, policies);
  const token = 'cases-token';
  const server = await startServer({ policies, graph: casesGraphFile, idProperty: '_key', token });
  onTestFinished(() => server.stop());
  const remote = client(server.url, { token });
  const headers = { 'content-type': 'application/xacml+xml', authorization: `Bearer ${token}` };

  const outcomes = [];
  for (const { name, policy, request } of cases) {
    if (policy !== loaded) {
      loaded = policy;
      copyFileSync(policy, policies);
      expect(await server.reload()).toMatchObject({ ok: true });
    }
    const bytes = readFileSync(request);
    const xml = await (await post(server.url, bytes, headers)).text();
    const { results } = await remote.evaluate(parseRequest(bytes));
    expect(results[0].degraded, name).not.toBe('unavailable');
    outcomes.push([name, /Decision>(\w+)</.exec(xml)?.[1], ...results.map(({ decision }) => decision)]);
  }
  expect(outcomes).toHaveLength(58);
  expect(outcomes).toEqual(cases.map(({ name, expected }) => [name, expected, expected]));

  expect((await post(server.url, '{}', { authorization: `Bearer ${token}x` })).status).toBe(401);
  expect(await server.stop()).toBe(0);
  expect(server.entries.filter(({ event }) => event === 'decision')).toHaveLength(2 * 58);
  expect(server.output()).not.toContain(token);
});
