import { expect, test } from 'vitest';
import { makeCertificate } from './certificate.js';
import { client, PERMITTED, serve } from './fixtures.js';

const decide = (url, tls) => client(url, { tls }).decide(PERMITTED);

test('the client talks only to a server whose certificate it trusts', async () => {
  const tls = makeCertificate();
  const { url, entries } = await serve({ tls });
  expect(url).toMatch(/^https:/);
  for (const trusted of [undefined, { ca: makeCertificate().cert }]) {
    expect(await decide(url, trusted)).toMatchObject({
      degraded: 'unavailable',
      status: { message: expect.stringMatching(/CERT.*tls\.ca/) },
    });
  }
  expect((await decide(url.replace('https', 'http'))).degraded).toBe('unavailable');
  expect(entries).toEqual([]);
  expect((await decide(url, { ca: tls.cert })).decision).toBe('Permit');
});

test('a server may ask for a client certificate', async () => {
  const [own, caller] = [makeCertificate(), makeCertificate()];
  const { url } = await serve({ tls: { ...own, ca: caller.cert, requestCert: true, rejectUnauthorized: true } });
  expect((await decide(url, { ca: own.cert })).degraded).toBe('unavailable');
  expect((await decide(url, { ca: own.cert, ...caller })).decision).toBe('Permit');
});
