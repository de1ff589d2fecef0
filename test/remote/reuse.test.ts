import { expect, test } from 'vitest';
import { createGraph } from 'xacml4g';
import { casesGraph } from '../support/cases.js';
import { ACTION, ACTION_ID, ENVIRONMENT, match, pattern, policy, rule, target } from '../support/xml.js';
import { client, decisionJson, PERMITTED, serve, standIn, teamPdp } from './fixtures.js';

test('a result names the revision that decided, and may be reused for the TTL only', async () => {
  const graph = createGraph(casesGraph());
  const { url, pdp } = await serve({ pdp: await teamPdp({ graph }) });
  const remote = client(url);
  const before = pdp.revision();
  expect(await remote.decide(PERMITTED)).toMatchObject({ decision: 'Permit', reuse: 'ttl', revision: before });
  graph.removeEdge('accessRelations/a1');
  expect(remote.revision()).toBe(before);
  await remote.listSubjects({ resource: 'annex', action: 'read' });
  expect(remote.revision()).toBe(pdp.revision());
  expect(remote.revision()).not.toBe(before);
});

test('a result that read the clock is never reused', async () => {
  const now = 'urn:oasis:names:tc:xacml:1.0:environment:current-dateTime';
  const timed = target(
    match(ACTION, ACTION_ID, 'timed'),
    match(ENVIRONMENT, now, '2000-01-01T00:00:00Z', { test: 'dateTime-less-than' }),
  );
  const remote = client(
    (await serve({ pdp: await teamPdp({ policies: { xml: policy(rule('Permit', timed)) } }) })).url,
  );
  expect(await remote.decide({ action: 'timed' })).toMatchObject({ decision: 'Permit', reuse: 'never' });
  expect((await remote.decideAll([{ action: 'timed' }, { action: 'other' }]))[0].reuse).toBe('never');
});

test('a degraded Permit stays marked, and does not spoil the rest of its batch', async () => {
  const xml = policy(rule('Deny', pattern(['', 'Type="none"', ''])), { algorithm: 'permit-unless-deny' });
  const remote = client((await serve({ pdp: await teamPdp({ policies: { xml } }) })).url);
  const results = await remote.decideAll([{ ...PERMITTED, subject: 'twin' }, PERMITTED]);
  expect(results.map(({ decision, degraded, reuse }) => [decision, degraded, reuse])).toEqual([
    ['Permit', 'unresolved', 'never'],
    ['Permit', undefined, 'ttl'],
  ]);
});

/** A PDP whose replies the test releases, in any order and with any revision. */
async function heldReplies() {
  const arrivals = [];
  const remote = client((await standIn((response) => arrivals.shift()(response))).url);
  const ask = async () => {
    const arrived = new Promise((resolve) => arrivals.push(resolve));
    const result = remote.decide(PERMITTED);
    const response = await arrived;
    return async (revision) => {
      response.writeHead(200, { 'xacml4g-revision': revision, 'xacml4g-reuse': 'ttl' }).end(decisionJson('Permit'));
      return [(await result).reuse, remote.revision()];
    };
  };
  return ask;
}

test('a reply that was overtaken does not bring its revision back', async () => {
  const ask = await heldReplies();
  await (await ask())('old');
  const [late, early, alike] = [await ask(), await ask(), await ask()];
  expect(await early('new')).toEqual(['ttl', 'new']);
  expect(await late('old')).toEqual(['never', 'new']);
  expect(await alike('new')).toEqual(['ttl', 'new']);
  // As after a roll-back, or a fail-over to a replica that lags.
  expect(await (await ask())('old')).toEqual(['ttl', 'old']);
});

test('when the order of two changes cannot be told, neither revision is trusted until the next call', async () => {
  const ask = await heldReplies();
  await (await ask())('a');
  const [first, second] = [await ask(), await ask()];
  await first('b');
  const [reuse, revision] = await second('c');
  expect(reuse).toBe('never');
  expect(['a', 'b', 'c']).not.toContain(revision);
  expect(await (await ask())('c')).toEqual(['ttl', 'c']);
});
