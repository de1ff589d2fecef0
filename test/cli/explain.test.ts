import { expect, test } from 'vitest';
import { ENVIRONMENT, match, pattern, policy, RESOURCE, rule, SUBJECT, target } from '../support/xml.js';
import { jsonRequest, ownersFiles, ownersOptions } from './owners.js';
import { run, scratch } from './run.js';

const explainer = (files = {}) => {
  const path = scratch({ ...ownersFiles, ...files });
  return { path, explain: (...args) => run('explain', ownersOptions(path), ...args) };
};
const ANN_READS = ['--subject', 'ann', '--action', 'read', '--resource', 'report'];

test('a request in a file and one in options are explained alike', async () => {
  const { path, explain } = explainer();
  const result = await explain(path('ann.json'));
  expect(result.code).toBe(0);
  expect(result.stdout.split('\n').slice(0, 2)).toEqual([
    'Permit, by rule "owner" in policy "documents".',
    'Path: ("ann":User)-["deed":owns]->("report":Document)',
  ]);
  expect(await explain(ANN_READS)).toEqual(result);
});

test('a refusal comes as JSON and as a diagram too', async () => {
  const { path, explain } = explainer();
  const json = await explain(path('bob.json'), '--format', 'json');
  expect(json.code).toBe(0);
  expect(JSON.parse(json.stdout).policies[0].children[0].pattern.stop.cause).toBe('edge');
  expect((await explain(path('bob.json'), '--format', 'mermaid')).stdout).toMatch(/^flowchart LR\n/);
});

test.each([
  [['--adjacent'], /^Permit/],
  [['--via', 'bob', '--via', 'ann'], /request's path: "ann", "bob", "ann", "report"/],
  [['--subject-label', 'Robot'], /subject is unknown: there is no "Robot" vertex/],
  [['--resource-label', 'Document'], /^Permit/],
])('%s shapes the request', async (more, expected) => {
  expect((await explainer().explain(ANN_READS, more)).stdout).toMatch(expected);
});

test('--resource-type names an edge', async () => {
  const deeds = policy(rule('Permit', pattern([`Category="${SUBJECT}"`, `Category="${RESOURCE}"`, ''])));
  const { explain } = explainer({ 'policy.xml': deeds });
  expect((await explain('--subject', 'ann', '--resource', 'deed', '--resource-type', 'owns')).stdout).toMatch(
    /^Permit/,
  );
});

test('--attributes takes tagged values', async () => {
  const onDay = match(ENVIRONMENT, 'day', '2030-01-31', { test: 'date-equal' });
  const { explain } = explainer({ 'policy.xml': policy(rule('Permit', target(onDay))) });
  expect((await explain('--attributes', '{"environment":{"day":{"$date":"2030-01-31"}}}')).stdout).toMatch(/^Permit/);
  expect((await explain('--attributes', '{"environment":{"day":"2030-01-31"}}')).stdout).toMatch(/^NotApplicable/);
});

test('a request given twice, or one for several decisions, is refused', async () => {
  const { path, explain } = explainer({ 'both.json': jsonRequest(['ann', 'bob']) });
  expect(await explain(ANN_READS, path('ann.json'))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not both'),
  });
  expect(await explain(path('both.json'))).toMatchObject({ code: 2, stderr: expect.stringContaining('several') });
});
