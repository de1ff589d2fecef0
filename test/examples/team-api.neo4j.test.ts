import { expect, test } from 'vitest';
import { testUri } from '../neo4j/database.js';
import { useDatabase } from '../neo4j/use-database.js';
import { followTour, runExample } from './run-example.js';

useDatabase();

test('once seeded, the example does on Neo4j what its printed requests say', { timeout: 240_000 }, async () => {
  const env = { TEAM_STORE: 'neo4j', NEO4J_URI: testUri(), NEO4J_DATABASE: undefined };
  expect(await runExample('seed.ts', [], env).exited).toBe(0);
  const again = runExample('seed.ts', [], env);
  expect([await again.exited, again.output]).toEqual([1, expect.stringMatching(/already/)]);
  expect(await followTour(runExample('main.ts', [], env))).toHaveProperty(['The worker is now refused']);
});
