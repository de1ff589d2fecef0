import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { generateTeamGraph } from '../../examples/team-api/team-graph.js';
import { startStandIn } from '../adapters/arangodb/stand-in.js';
import { startServer } from '../remote/server-process.js';
import { followTour, root, runExample } from './run-example.js';

test("the graph has the paper's sizes, and a seed fixes it", () => {
  const { vertices, edges } = generateTeamGraph();
  const counts = {};
  for (const { labels, type } of [...vertices, ...edges]) counts[type ?? labels] = (counts[type ?? labels] ?? 0) + 1;
  expect(counts).toEqual({
    dataObjects: 11_982,
    tasks: 2559,
    accessRelations: 3165,
    dataObjectRelations: 13_271,
    taskDataRelations: 53_246,
  });
  expect(generateTeamGraph().edges.at(-1)).toEqual(edges.at(-1));
  expect(generateTeamGraph({ seed: 1 }).edges.at(-1)).not.toEqual(edges.at(-1));
});

test.each(['express', 'koa'])('on %s, the printed requests do what they say', async (framework) => {
  const running = runExample('main.ts', [framework]);
  expect(await followTour(running)).toHaveProperty(['The worker is now refused']);
  await expect.poll(() => running.output).toMatch(/^audit .*access revoked.*1196743001/m);
});

test('they do so against a remote PDP', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'xacml4g-example-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const graph = join(folder, 'team.json');
  expect(await runExample('seed.ts', [graph]).exited).toBe(0);
  const token = 'a-token-for-the-example';
  const server = await startServer({
    policies: join(root, 'examples/team-api/policies'),
    graph,
    idProperty: '_key',
    token,
  });
  onTestFinished(() => server.stop());
  await followTour(runExample('main.ts', [], { TEAM_PDP_URL: server.url, XACML4G_TOKEN: token }));
});

test('they do so on a subset from the ArangoDB stand-in, once it is seeded', async () => {
  const arango = await startStandIn({});
  onTestFinished(() => arango.close());
  const env = { TEAM_STORE: 'arangodb', ARANGO_URL: arango.url, ARANGO_DATABASE: undefined };
  expect(await runExample('seed.ts', [], env).exited).toBe(0);
  expect(await followTour(runExample('main.ts', [], env))).toHaveProperty(['The worker is now refused']);
});

test('a port that is in use is named with its mend', async () => {
  const other = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void other.close());
  await once(other, 'listening');
  const running = runExample('main.ts', [], { PORT: String(other.address().port) });
  expect(await running.exited).toBe(1);
  expect(running.output).toMatch(/is in use. Set PORT/);
});
