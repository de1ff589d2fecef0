import { inspect } from 'node:util';
import { afterEach, expect, test, vi } from 'vitest';
import { connectNeo4j, isNeo4jUrl } from '../../src/cli/neo4j.js';

afterEach(() => vi.unstubAllEnvs());

test('tells the URLs of Neo4j from files and other URLs', () => {
  const urls = ['neo4j://127.0.0.1', 'bolt+s://127.0.0.1:1', 'NEO4J+SSC://127.0.0.1'];
  expect([...urls, 'neo4j.json', 'bolt:graph', 'http://127.0.0.1'].filter(isNeo4jUrl)).toEqual(urls);
});

test.each([
  ['bolt://neo4j:secret@127.0.0.1:1', /holds credentials/],
  ['bolt://neo4j:secret/#@127.0.0.1:1', /holds credentials/],
  ['bolt://neo4j:secret', /is malformed/],
  ['bolt://', /is malformed/],
  ['bolt://127.0.0.1:1/secret', /NEO4J_DATABASE/],
  ['bolt://127.0.0.1:1?password=secret', /routing context/],
  ['neo4j://127.0.0.1:1?password=secret&password=secret', /routing context/],
  ['neo4j://127.0.0.1:1?secret', /routing context/],
])('%s is refused without being shown', async (url, cause) => {
  const error = await connectNeo4j(url).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'invalid-option', message: expect.stringMatching(cause) });
  expect(inspect(error)).not.toContain('secret');
});

test('a user without a password is a mistake', async () => {
  vi.stubEnv('NEO4J_USERNAME', 'ann').stubEnv('NEO4J_PASSWORD', '');
  await expect(connectNeo4j('bolt://127.0.0.1:1')).rejects.toThrow(/without NEO4J_PASSWORD/);
});
