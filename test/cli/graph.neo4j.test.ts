import { beforeAll, expect, test } from 'vitest';
import { PATIENT, seed, testUri } from '../neo4j/database.js';
import { useDatabase } from '../neo4j/use-database.js';
import { ownersFiles, ownersGraph, ownersOptions, ownersPolicy } from './owners.js';
import { run, scratch } from './run.js';

const driver = useDatabase();
beforeAll(() => seed(driver, ownersGraph));

const onNeo4j = () => ['--graph', testUri(), '--graph-timeout', String(PATIENT.timeoutMs)];

test.each(['decide', 'explain'])('%s prints the same on Neo4j as on a file', async (command) => {
  const path = scratch(ownersFiles);
  for (const [request, decision] of [
    ['ann.json', 'Permit'],
    ['bob.json', 'NotApplicable'],
  ]) {
    const result = await run(command, '-p', path('policy.xml'), onNeo4j(), path(request));
    expect(result.stdout).toContain(decision);
    expect(result).toEqual(await run(command, ownersOptions(path), path(request)));
  }
});

test('check knows what the database holds', async () => {
  const path = scratch({ 'policy.xml': ownersPolicy.replace('"owns"', '"own"') });
  expect((await run('check', path('policy.xml'), onNeo4j())).stdout).toMatch(/Did you mean "owns".*1 warning/s);
});

test('test runs against the database', async () => {
  const tests = 'policies: policy.xml\ntests: [{ request: ann.json, expect: Permit }]';
  expect((await run('test', scratch({ ...ownersFiles, 'a.yaml': tests })('a.yaml'), onNeo4j())).code).toBe(0);
});

test('--graph-subset never falls back on the data around it', async () => {
  const path = scratch(ownersFiles);
  const result = await run('decide', '-p', path('policy.xml'), onNeo4j(), '--graph-subset', 'absent', path('ann.json'));
  expect(result.code).not.toBe(0);
  expect(result.stdout + result.stderr).toContain('absent');
});
