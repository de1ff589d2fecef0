import { beforeEach, expect, test } from 'vitest';
import { createPdp, vertex } from 'xacml4g';
import { neo4jSubset } from 'xacml4g/neo4j';
import * as x from '../support/xml.js';
import { PATIENT, rows, seed } from './database.js';
import { copyOf } from './layouts.js';
import { ownership, owns, pdpOn, policyOf, read, readable } from './small.js';
import { useDatabase } from './use-database.js';

const driver = useDatabase();
const subset = (options) => neo4jSubset({ driver, ...PATIENT, ...options });
const elementsOf = ({ vertices, edges }) => [...vertices, ...edges];
beforeEach(() => seed(driver, {}));

test('a decision sees the old subset or the new one, never a part of each', async () => {
  // Both builds refuse: one has the edge that denies, and the other lacks the edge that permits.
  const barred = ownership('a');
  barred.edges.push({ type: 'barred', from: 'ann', to: 'a' });
  let turn = 0;
  const graph = copyOf(() => elementsOf(turn++ % 2 ? barred : ownership('b')), { driver });
  const policies = policyOf(x.rule('Deny', x.pattern(['', 'Type="barred"', ''])) + owns, ['owns', 'barred']);
  const pdps = [await createPdp({ policies, graph }), await createPdp({ policies, graph: subset() })];

  const seen = new Set();
  let refreshing = true;
  const asking = [...pdps, ...pdps].map(async (pdp) => {
    while (refreshing) seen.add((await pdp.decide(read('a'))).decision);
  });
  while (turn < 12 || !seen.has('Deny') || !seen.has('NotApplicable')) await graph.refresh();
  refreshing = false;
  await Promise.all(asking);
  expect(seen).not.toContain('Permit');
});

test('a view keeps to its build through one import, and fails rather than read a deleted one', async () => {
  let owned = 'a';
  const graph = copyOf(() => elementsOf(ownership(owned)).filter(({ id }) => id !== (owned === 'a' ? 'b' : 'a')), {
    driver,
  });
  await pdpOn(graph);
  const view = graph.view();
  const find = () =>
    view.find(vertex('doc', 'a'), {
      idProperty: 'id',
      scope: { labels: new Set(['doc']), types: new Set() },
      properties: [],
    });
  expect(await find()).toMatchObject({ id: 'a' });
  owned = 'b';
  await graph.refresh();
  expect(await find()).toMatchObject({ id: 'a' });
  await graph.refresh();
  await expect(find()).rejects.toThrow(/was replaced while a decision was reading it/);
});

test('of two imports at once, the one that began later stays', async () => {
  let later;
  async function* slow() {
    later = await pdpOn(copyOf(ownership('b'), { driver }));
    yield* elementsOf(ownership('a'));
  }
  const earlier = await pdpOn(copyOf(slow, { driver }));
  expect([await readable(earlier), await readable(later)]).toEqual([['b'], ['b']]);
});

test('what was not copied is an error, at load and after a narrower import', async () => {
  const bySalary = x.rule(
    'Deny',
    x.target(x.match(x.SUBJECT, 'xacml4g:1.0:property:salary', '2', { test: 'integer-equal' })),
  );
  await pdpOn(copyOf(ownership('a'), { driver }), owns + bySalary);
  const pdp = await pdpOn(subset(), owns + bySalary);
  expect(await readable(pdp)).toEqual(['a']);

  await pdpOn(copyOf(ownership('a'), { driver }));
  await expect(readable(pdp)).rejects.toThrow(/without vertex property "salary"/);
  await expect(pdpOn(subset(), owns + bySalary)).rejects.toMatchObject({ code: 'not-copied' });
  const { status } = await (await pdpOn(subset())).decide(read(vertex('doc', 'A', 'title')));
  expect(status.message).toMatch(/without vertex property "title"/);
});

test('past maxAgeMs decisions are refused, until the next import', async () => {
  await pdpOn(copyOf(ownership('a'), { driver }));
  const pdp = await pdpOn(subset({ maxAgeMs: 600_000 }));
  expect(await readable(pdp)).toEqual(['a']);
  await rows(driver, 'MATCH (head:`xacml4g:subset`) SET head.begunAt = head.begunAt - 600001');
  expect(await pdp.decide(read('a'))).toMatchObject({ decision: 'Indeterminate', degraded: 'unavailable' });
  await pdpOn(copyOf(ownership('a'), { driver }));
  expect(await readable(pdp)).toEqual(['a']);
});
