import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { casePolicy, casesGraphFile } from '../support/cases.js';
import { policy, rule } from '../support/xml.js';
import { makeCertificate } from './certificate.js';
import { client, PERMITTED, scratchFolder } from './fixtures.js';
import { startServer } from './server-process.js';

const TEAM_SERVER = { policies: casePolicy('team'), graph: casesGraphFile, idProperty: '_key' };

test('serves HTTPS, follows its policy files, keeps decisions out of the log, and stops on SIGINT', async () => {
  const folder = scratchFolder();
  const [policies, cert, key] = ['policy.xml', 'cert.pem', 'key.pem'].map((name) => join(folder, name));
  const tls = makeCertificate();
  writeFileSync(cert, tls.cert);
  writeFileSync(key, tls.key);
  copyFileSync(TEAM_SERVER.policies, policies);
  const args = ['--watch', '--no-decision-log', '--tls-cert', cert, '--tls-key', key];
  const server = await startServer({ ...TEAM_SERVER, policies, args });
  onTestFinished(() => server.stop());
  expect(server.url).toMatch(/^https:\/\/127\.0\.0\.1:\d+\/pdp$/);

  const remote = client(server.url, { tls: { ca: tls.cert } });
  expect((await remote.decide(PERMITTED)).decision).toBe('Permit');
  writeFileSync(policies, policy(rule('Deny')));
  const { revision } = await server.next('reload');
  expect(await remote.decide(PERMITTED)).toMatchObject({ decision: 'Deny', revision });
  expect(await server.stop('SIGINT')).toBe(0);
  expect(server.entries.map(({ event }) => event)).toEqual(['listening', 'reload', 'stopping']);
});

test.each([
  // The policies are missing, so the process could not go on to listen there even if the rule were broken.
  [{ policies: 'no-such-file.xml', args: ['--host', '0.0.0.0'] }, /--allow-unauthenticated/],
  [{ token: '' }, /XACML4G_TOKEN must be a non-empty/],
  [{ args: ['--tls-cert', 'cert.pem'] }, /go together/],
])('refuses to start with %j', async (options, message) => {
  const outcome = await startServer({ ...TEAM_SERVER, ...options }).then(
    (server) => server.stop(),
    (error) => error,
  );
  expect(outcome).toMatchObject({ exitCode: 2, message: expect.stringMatching(message) });
});
