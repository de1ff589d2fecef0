import express from 'express';
import { expect, onTestFinished, test } from 'vitest';
import { createGraph } from 'xacml4g';
import { xacml4g } from 'xacml4g/express';
import { casePolicy, casesGraph, casesGraphFile } from '../support/cases.js';
import { client, listen, PATIENT_MS, serve, TEAM, teamPdp } from './fixtures.js';
import { startLoad } from './load.js';
import { startServer } from './server-process.js';

/** `ask` gives the status of a request. Each number makes another request, which no cache holds. */
async function guardedApp(pdp, options = {}) {
  const handled = { count: 0 };
  const authz = xacml4g({
    pdp,
    subject: () => TEAM.user,
    resource: (req) => req.query.resource,
    attributes: (req) => ({ environment: { number: req.query.number } }),
    onError: () => {},
    ...options,
  });
  const { origin } = await listen(express().use(authz, (_req, res) => res.json(++handled.count)));
  const ask = async (number, resource = TEAM.document) => {
    const response = await fetch(`${origin}/?number=${number}&resource=${resource}`);
    await response.arrayBuffer();
    return response.status;
  };
  return { ask, handled };
}

async function startReplica(port) {
  const options = { policies: casePolicy('team'), graph: casesGraphFile, idProperty: '_key', token: 't', port };
  const server = await startServer({ ...options, args: ['--no-decision-log'] });
  onTestFinished(() => server.stop('SIGKILL'));
  return server;
}

test('an app outlives one replica, refuses while none can answer, and resumes by itself', async () => {
  const replicas = await Promise.all([startReplica(), startReplica()]);
  const urls = replicas.map(({ url }) => url);
  const patient = await guardedApp(client(urls, { token: 't' }));
  const hasty = await guardedApp(client(urls, { token: 't', timeoutMs: 400 }));
  let number = 0;
  const expectRefusals = async ({ ask, handled }) => {
    const before = handled.count;
    // Far short of the patient deadline, so only a failure seen at once, or the hasty deadline, can meet this.
    const late = new Promise((resolve) => setTimeout(resolve, PATIENT_MS / 3, 'late').unref());
    const statuses = Promise.all(Array.from({ length: 12 }, () => ask(number++)));
    expect(await Promise.race([statuses, late])).toEqual(Array(12).fill(503));
    expect(handled.count).toBe(before);
  };
  const expectService = ({ ask }) => expect.poll(() => ask(number++), { timeout: PATIENT_MS }).toBe(200);

  await expectService(hasty);
  for (const replica of replicas) replica.signal('SIGSTOP');
  await expectRefusals(hasty);
  for (const replica of replicas) replica.signal('SIGCONT');
  await expectService(hasty);

  const load = startLoad(() => patient.ask(number++), 8);
  await load.more(60);
  await replicas[0].stop('SIGKILL');
  await load.more(60);
  expect(new Set(await load.stop())).toEqual(new Set([200]));

  await replicas[1].stop('SIGKILL');
  await expectRefusals(patient);

  const rubbish = await Promise.all([
    listen((_request, response) => response.end('{"Response":[{"Decision":"Permit"'), replicas[0].port),
    listen((request) => request.socket.end('Permit\r\n\r\n'), replicas[1].port),
  ]);
  await expectRefusals(patient);

  await rubbish[0].close();
  await startReplica(replicas[0].port);
  expect(await patient.ask(number++)).toBe(200);
}, 180_000);

test("the middleware's cache drops its entries as soon as any reply shows a change", async () => {
  const graph = createGraph(casesGraph());
  const { url, entries } = await serve({ pdp: await teamPdp({ graph }) });
  const { ask } = await guardedApp(client(url), { cache: { ttlMs: 600_000 } });
  expect([await ask(1), await ask(1)]).toEqual([200, 200]);
  expect(entries).toHaveLength(1);
  graph.removeEdge('accessRelations/a1');
  expect([await ask(1), await ask(2, 'annex'), await ask(1)]).toEqual([200, 403, 403]);
});

test('a fail-over to a replica of another revision drops what the first one said', async () => {
  const graph = createGraph(casesGraph());
  graph.removeEdge('accessRelations/a1');
  const [lagging, current] = [await serve(), await serve({ pdp: await teamPdp({ graph }) })];
  const { ask } = await guardedApp(client([lagging.url, current.url]), { cache: { ttlMs: 600_000 } });
  expect(await ask(1)).toBe(200);
  await lagging.close();
  expect([await ask(2), await ask(1)]).toEqual([403, 403]);
});
