import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { subsetGraph } from 'xacml4g';
import { neo4jGraph, neo4jSource, neo4jSubset, neo4jTarget } from 'xacml4g/neo4j';
import { PATIENT, rows, seed } from './database.js';
import { copyOf } from './layouts.js';
import { ownership, pdpOn, readable } from './small.js';
import { useDatabase } from './use-database.js';

const driver = useDatabase();
const reader = (options) => pdpOn(neo4jSubset({ driver, ...PATIENT, ...options }));
const importing = (data, name) => pdpOn(copyOf(data, { driver, name }));
const copiedVertices = async () =>
  (await rows(driver, 'MATCH (n) WHERE n.`xacml4g:build` IS NOT NULL RETURN 1')).length;

const applicationData = () =>
  rows(
    driver,
    `MATCH (n) WHERE NOT n:\`xacml4g:own\`
    RETURN n, COLLECT { MATCH (n)-[r]-() RETURN r ORDER BY elementId(r) } AS edges ORDER BY elementId(n)`,
  );

// The application's own data has the same labels, types and ids as every import here.
let before;
beforeEach(async () => {
  await seed(driver, ownership('b'));
  before = await applicationData();
});
afterEach(async () => {
  expect(before).toHaveLength(3);
  expect(await applicationData()).toEqual(before);
  expect(await readable(await pdpOn(neo4jGraph({ driver, ...PATIENT })))).toEqual(['b']);
});

test('an import that is killed half-way loses nothing, and the next one clears its remains', async () => {
  const importer = await importing(ownership('a'));
  const script = fileURLToPath(new URL('killed-import.ts', import.meta.url));
  const child = spawn(process.execPath, ['--import', 'tsx', script], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  child.kill('SIGKILL');
  await once(child, 'exit');

  expect(await copiedVertices()).toBeGreaterThan(6000);
  expect(await readable(importer)).toEqual(['a']);
  const follower = await reader();
  expect(await readable(follower)).toEqual(['a']);

  await importing(ownership('b'));
  expect(await readable(follower)).toEqual(['b']);
  expect(await copiedVertices()).toBe(6);
});

test('an import whose source fails removes what it wrote', async () => {
  await importing(ownership('a'));
  function* failing() {
    for (let id = 0; id < 1200; id++) yield { id, labels: ['doc'] };
    throw new Error('The source went away.');
  }
  await expect(importing(failing)).rejects.toThrow('The source went away.');
  expect(await readable(await reader())).toEqual(['a']);
  expect(await copiedVertices()).toBe(3);
});

test('subsets of different names, and the original, do not see each other', async () => {
  const [one, other] = [await importing(ownership('a'), 'one'), await importing(ownership('b'), 'other')];
  for (let turn = 0; turn < 3; turn++) await importing(ownership('b'), 'other');
  expect([await readable(one), await readable(other)]).toEqual([['a'], ['b']]);
  await expect(reader({ name: 'third' })).rejects.toThrow(/"third" in Neo4j does not exist/);
});

test('a database can be its own source: no copy is copied again, nor a property that no policy reads', async () => {
  const graph = subsetGraph({ sources: [neo4jSource({ driver })], target: neo4jTarget({ driver, ...PATIENT }) });
  const pdp = await pdpOn(graph);
  expect(await graph.refresh()).toMatchObject({ vertices: 3, edges: 1 });
  expect(await readable(pdp)).toEqual(['b']);
  expect(JSON.stringify(await rows(driver, 'MATCH (n:`xacml4g:own`) RETURN n'))).not.toContain('salary');
});
