import { once } from 'node:events';
import { expect, test } from 'vitest';
import { servePdp } from 'xacml4g';
import { addressFor } from '../../src/remote/server/address.js';
import { client, PERMITTED, rawCall, serve, teamPdp } from './fixtures.js';

test('listens beyond loopback only with a token, or when told that none is wanted', async () => {
  expect(await addressFor({})).toBe('127.0.0.1');
  for (const host of ['127.0.0.2', '::1', '::ffff:127.0.0.1']) expect(await addressFor({ host })).toBe(host);
  for (const host of ['0.0.0.0', '::']) {
    await expect(addressFor({ host })).rejects.toThrow(/XACML4G_TOKEN.*--allow-unauthenticated/);
    expect(await addressFor({ host, token: 'a' })).toBe(host);
    expect(await addressFor({ host, allowUnauthenticated: true })).toBe(host);
  }
});

test('names a port that is taken, and a certificate that is none', async () => {
  const { pdp, port } = await serve();
  await expect(servePdp({ pdp, port })).rejects.toThrow(`Cannot listen on port ${port} of 127.0.0.1. Another program`);
  await expect(servePdp({ pdp, port: 0, tls: { cert: 'a', key: 'b' } })).rejects.toThrow(/TLS certificate and key/);
  await expect(servePdp({ pdp, port: 0, tls: {} })).rejects.toThrow(/"cert" and "key"/);
});

/** A server with a request under way, which `release` lets finish. */
async function busyServer(options) {
  const local = await teamPdp();
  let arrive;
  const arrived = new Promise((resolve) => (arrive = resolve));
  const evaluate = (request) => new Promise(arrive).then(() => local.evaluate(request));
  const server = await serve({ ...options, pdp: { ...local, evaluate } });
  const result = client(server.url).decide(PERMITTED);
  return { server, result, release: await arrived };
}

test('a stop answers the requests under way, takes no more, and waits for no idle connection', async () => {
  const { server, result, release } = await busyServer({ graceMs: 600_000 });
  await once(rawCall(server.port, '').socket, 'connect');
  await fetch(`${server.origin}/health`);
  const closed = server.close();
  expect((await client(server.url).decide(PERMITTED)).status.message).toMatch(/ECONNREFUSED/);
  release();
  expect((await result).decision).toBe('Permit');
  await closed;
});

test('a stop gives up on a request after the grace time', async () => {
  const { server, result } = await busyServer({ graceMs: 50 });
  await server.close();
  expect((await result).degraded).toBe('unavailable');
});
