import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { subsetGraph } from 'xacml4g';
import { neo4jSource } from 'xacml4g/neo4j';
import { connect, seed, testUri } from './database.js';
import { needs, scopeOf } from './patterns.js';
import { startProxy } from './proxy.js';
import { useDatabase } from './use-database.js';

const driver = useDatabase();
const DOCS = 8000;
const wanted = needs({ scope: scopeOf(['user', 'doc'], ['owns']), vertexProperties: ['level'] });

beforeAll(() =>
  seed(driver, {
    vertices: [
      { id: 'ann', labels: ['user', 'admin'], properties: { level: 3, salary: 'private' } },
      { id: 'diary', labels: ['note'], properties: { level: 'private' } },
      ...Array.from({ length: DOCS }, (_, id) => ({ id, labels: ['doc'] })),
    ],
    edges: [
      { type: 'owns', from: 'ann', to: 0, properties: { since: 'private' } },
      { type: 'owns', id: 'private', from: 'ann', to: 'diary' },
      { type: 'likes', id: 'private', from: 'ann', to: 1 },
    ],
  }),
);

const batchesOf = (on) => neo4jSource({ driver: on }).read(wanted, new AbortController().signal);

test('only what is wanted leaves the database, in batches', async () => {
  const batches = [];
  for await (const batch of batchesOf(driver)) batches.push(batch);
  expect(Math.max(...batches.map(({ vertices }) => vertices.length))).toBe(1000);
  const ann = batches.flatMap(({ vertices }) => vertices).find(({ properties }) => properties.id === 'ann');
  expect([ann.labels.toSorted(), ann.properties]).toEqual([['admin', 'user'], { id: 'ann', level: 3 }]);
  expect(JSON.stringify(batches)).not.toContain('private');
});

test('an edge whose end lies outside Meta is reported', async () => {
  const graph = subsetGraph({ sources: [neo4jSource({ driver })], onRefresh() {} });
  await graph.prepare(wanted);
  expect(graph.report).toMatchObject({ vertices: DOCS + 1, edges: 1 });
  expect(JSON.stringify(graph.report)).toContain('end-outside-meta');
});

test('a connection that is lost half-way fails the read, and never just ends it', async () => {
  const proxy = await startProxy(testUri());
  const proxied = connect(proxy.uri);
  onTestFinished(() => proxied.close().then(proxy.close));
  const reading = async () => {
    for await (const _ of batchesOf(proxied)) proxy.cut();
  };
  await expect(reading()).rejects.toMatchObject({ code: 'unavailable', message: expect.stringContaining('failed') });
});
