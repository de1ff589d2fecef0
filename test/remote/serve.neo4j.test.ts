import { expect, onTestFinished, test } from 'vitest';
import { rows, seed, testUri } from '../neo4j/database.js';
import { copyOf } from '../neo4j/layouts.js';
import { startProxy } from '../neo4j/proxy.js';
import { useDatabase } from '../neo4j/use-database.js';
import { casePolicy, casesGraph } from '../support/cases.js';
import { client, PERMITTED, TEAM, teamPdp } from './fixtures.js';
import { startServer } from './server-process.js';

const driver = useDatabase();
// Neo4j may pass the deadline while it plans a query for the first time.
const eventually = (read) => expect.poll(read, { timeout: 60_000 });

test('a server on Neo4j follows its data, is not ready while it stalls, and recovers', async () => {
  await seed(driver, casesGraph());
  const proxy = await startProxy(testUri());
  onTestFinished(proxy.close);
  const server = await startServer({ policies: casePolicy('team'), graph: proxy.uri, idProperty: '_key' });
  onTestFinished(() => server.stop());
  const remote = client(server.url);
  const decide = () => remote.decide(PERMITTED);
  const statusOf = async (path) => (await fetch(server.origin + path)).status;

  await eventually(decide).toMatchObject({ decision: 'Permit', reuse: 'ttl' });
  await eventually(() => statusOf('/ready')).toBe(200);
  const query = { subject: TEAM.user, action: 'read', label: 'dataObjects' };
  const ids = async (pdp) => (await pdp.listResources(query)).items.map(({ id }) => id);
  await eventually(() => ids(remote)).toEqual(await ids(await teamPdp()));

  proxy.stall();
  const [result, ...statuses] = await Promise.all([decide(), statusOf('/ready'), statusOf('/health')]);
  expect([result.degraded, result.reuse, ...statuses]).toEqual(['unavailable', 'never', 503, 200]);
  proxy.resume();
  await eventually(() => statusOf('/ready')).toBe(200);

  await rows(driver, "MATCH ()-[access {_key: 'a1'}]->() DELETE access");
  await eventually(decide).toMatchObject({ decision: 'NotApplicable' });
  expect(await server.stop()).toBe(0);
}, 300_000);

test('a server on a subset in Neo4j is ready only while the subset is young enough', async () => {
  await teamPdp({ graph: copyOf(casesGraph(), { driver, name: 'served' }) });
  const start = async (...args) => {
    const options = { policies: casePolicy('team'), graph: testUri(), idProperty: '_key' };
    const server = await startServer({
      ...options,
      args: ['--graph-subset', 'served', '--graph-timeout', '50000', ...args],
    });
    onTestFinished(() => server.stop());
    const { status } = await fetch(`${server.origin}/ready`);
    return [status, (await client(server.url, { timeoutMs: 60_000 }).decide(PERMITTED)).decision];
  };
  expect(await start()).toEqual([200, 'Permit']);
  expect(await start('--graph-max-age', '1')).toEqual([503, 'Indeterminate']);
}, 300_000);
