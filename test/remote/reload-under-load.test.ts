import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ACTION, ACTION_ID, match, policy, rule, target } from '../support/xml.js';
import { client, scratchFolder } from './fixtures.js';
import { startLoad } from './load.js';
import { startServer } from './server-process.js';

const ACTIONS = ['a', 'b', 'c', 'd'];
const rules = (effect, actions) =>
  policy(actions.map((action) => rule(effect, target(match(ACTION, ACTION_ID, action)), action)).join(''), {
    id: effect,
  });

/** Any mixture of two sets' files, and any one file alone, gives a row that is neither of theirs. */
const SETS = [
  {
    permits: rules('Permit', ['a', 'c']),
    denies: rules('Deny', ['c']),
    row: 'Permit,NotApplicable,Deny,NotApplicable',
  },
  {
    permits: rules('Permit', ['b', 'd']),
    denies: rules('Deny', ['d']),
    row: 'NotApplicable,Permit,NotApplicable,Deny',
  },
];
const FAULTS = ['', '<Policy', SETS[0].denies.replace('string-equal', 'string-equals')];

test('reloads under load give only the decisions of the old set or the new one', async () => {
  const folder = scratchFolder();
  const write = ({ permits, denies }) => {
    writeFileSync(join(folder, 'permits.xml'), permits);
    writeFileSync(join(folder, 'denies.xml'), denies);
  };
  write(SETS[0]);
  const server = await startServer({ policies: folder, args: ['--no-decision-log'] });
  onTestFinished(() => server.stop());
  const remote = client(server.url);
  const ask = async () => {
    const results = await remote.decideAll(ACTIONS.map((action) => ({ action })));
    return { row: results.map(({ decision }) => decision).join(), revision: results[0].revision };
  };
  const load = startLoad(ask);
  const rowOfRevision = new Map();

  for (let round = 1; round <= 6; round++) {
    const [next, previous] = [SETS[round % 2], SETS[(round + 1) % 2]];
    write(next);
    const { ok, revision } = await server.reload();
    expect([ok, await ask()]).toEqual([true, { row: next.row, revision }]);
    rowOfRevision.set(revision, next.row);
    await load.more(10);

    write({ permits: previous.permits, denies: FAULTS[round % FAULTS.length] });
    expect(await server.reload()).toMatchObject({ ok: false, revision, message: expect.stringMatching(/denies\.xml/) });
    expect((await ask()).row).toBe(next.row);
    await load.more(10);
  }

  const outcomes = await load.stop();
  expect(new Set(outcomes.map(({ row }) => row))).toEqual(new Set(SETS.map(({ row }) => row)));
  expect(outcomes.filter(({ row, revision }) => rowOfRevision.get(revision) !== row)).toEqual([]);
});
