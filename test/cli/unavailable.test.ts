import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { ownersFiles } from './owners.js';
import { run, scratch } from './run.js';

/** Takes each connection and drops it. */
async function deadDatabase() {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close());
  return `bolt://127.0.0.1:${server.address().port}`;
}

test.each([
  ['decide', 'ann.json', 3],
  ['explain', 'ann.json', 3],
  ['check', 'policy.xml', 3],
  ['test', 'a.yaml', 1],
])('%s does not succeed with the database down', async (command, file, code) => {
  const path = scratch({ ...ownersFiles, 'a.yaml': 'tests: [{ request: bob.json, expect: NotApplicable }]' });
  const result = await run(command, '-p', path('policy.xml'), '--graph', await deadDatabase(), path(file));
  expect(result.code).toBe(code);
  expect(result.stdout + result.stderr).toContain('Neo4j');
});
