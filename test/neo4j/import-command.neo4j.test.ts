import { beforeEach, expect, test } from 'vitest';
import { loadGraph } from 'xacml4g';
import { neo4jSubset } from 'xacml4g/neo4j';
import { run, scratch } from '../cli/run.js';
import { PATIENT, seed, testUri } from './database.js';
import { ownership, pdpOn, policyOf, readable } from './small.js';
import { useDatabase } from './use-database.js';

const driver = useDatabase();
const files = { 'policy.xml': policyOf().xml, 'graph.json': JSON.stringify(ownership('b')) };
beforeEach(() => seed(driver, ownership('a')));

test('xacml4g import copies from Neo4j into a snapshot', async () => {
  const path = scratch(files);
  expect(await run('import', '-p', path('policy.xml'), '-o', path('out'), testUri())).toMatchObject({ code: 0 });
  expect(await readable(await pdpOn(await loadGraph(path('out'))))).toEqual(['a']);
});

test('xacml4g import copies from a file into Neo4j', async () => {
  const path = scratch(files);
  const result = await run('import', '-p', path('policy.xml'), '-o', testUri(), '--subset', 'team', path('graph.json'));
  expect(result).toMatchObject({ code: 0 });
  expect(await readable(await pdpOn(neo4jSubset({ driver, name: 'team', ...PATIENT })))).toEqual(['b']);
});
