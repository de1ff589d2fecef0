import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { outsideData } from '../../support/cases.js';
import { post } from '../fixtures.js';
import { startServer } from '../server-process.js';
import { todoPolicy } from './todo-policy.js';

const read = (name) => JSON.parse(readFileSync(join(outsideData, 'authzen', name), 'utf8'));
const { evaluation, evaluations } = read('todo-decisions.json');
let server;

beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), 'xacml4g-todo-'));
  const [policies, graph] = [join(folder, 'todo.xml'), join(folder, 'users.json')];
  const vertices = Object.entries(read('todo-users.json')).map(([id, properties]) => ({
    id,
    labels: ['Person'],
    properties,
  }));
  writeFileSync(policies, todoPolicy);
  writeFileSync(graph, JSON.stringify({ vertices, edges: [] }));
  const started = startServer({ policies, graph, token: 'todo', args: ['--authzen-label', 'user=Person'] });
  server = await started.finally(() => rmSync(folder, { recursive: true }));
  return () => server.stop();
});

const ask = async (endpoint, body) =>
  (await post(`${server.origin}/access/v1/${endpoint}`, body, { authorization: 'Bearer todo' })).json();

test('finds all the cases', () => {
  expect([evaluation.length, evaluations.length]).toEqual([40, 3]);
});

test.each(evaluation)('evaluation %#: $request.action.name', async ({ request, expected }) => {
  expect(await ask('evaluation', request)).toEqual({ decision: expected });
});

test.each(evaluations)('batch %#', async ({ request, expected }) => {
  expect(await ask('evaluations', request)).toEqual({ evaluations: expected });
});
