import { expect, test } from 'vitest';
import { casesGraph } from '../../support/cases.js';
import { match, obligation, policy, RESOURCE, RESOURCE_ID, rule, target } from '../../support/xml.js';
import { teamPdp } from '../fixtures.js';
import { authzenServer, object, QUESTION } from './fixtures.js';

const OBJECTS = casesGraph()
  .vertices.filter(({ labels }) => labels.includes('dataObjects'))
  .map(({ properties }) => object(String(properties._key)));

test.each(['subject', 'resource'])('the pages of a %s search hold what evaluations permit', async (open) => {
  const { ask } = await authzenServer();
  const { evaluations } = await ask('evaluations', {
    ...QUESTION,
    evaluations: OBJECTS.map((each) => ({ [open]: each })),
  });
  const permitted = OBJECTS.filter((_, index) => evaluations[index].decision);
  expect(permitted.length).toBeGreaterThan(1);

  const found = [];
  for (let page = { limit: 1 }; page.token !== ''; ) {
    const reply = await ask(`search/${open}`, { ...QUESTION, [open]: { type: 'dataObjects' }, page });
    expect([reply.page.count, reply.results.length]).toEqual([1, 1]);
    found.push(...reply.results);
    page = { token: reply.page.next_token };
  }
  expect(found).toHaveLength(permitted.length);
  expect(found).toEqual(expect.arrayContaining(permitted));
});

test('a page token goes only with its own search', async () => {
  const { ask } = await authzenServer();
  const search = (change) => ask('search/resource', { ...QUESTION, context: { a: 1, b: 2 }, ...change });
  const token = (await search({ page: { limit: 1 } })).page.next_token;
  const second = await search({ page: { token } });
  expect(await search({ page: { next_token: token }, context: { b: 2, a: 1 } })).toEqual(second);
  for (const change of [
    { action: { name: 'write' } },
    { context: {} },
    { page: { token: 'x' } },
    { page: { limit: -1 } },
  ]) {
    expect(await search({ page: { token }, ...change })).toMatchObject({ status: 400 });
  }
});

test('a limit of none or of too many loses nothing', async () => {
  const { ask } = await authzenServer();
  const search = (page) => ask('search/resource', { ...QUESTION, page });
  const [all, none] = [await search(), await search({ limit: 0 })];
  expect(none.results).toEqual([]);
  expect(await search({ token: none.page.next_token })).toEqual(all);
  expect(await search({ limit: 1e9 })).toEqual(all);
});

test('an item with obligations is withheld, and counted, unless the caller will meet them', async () => {
  const only = (id) => target(match(RESOURCE, RESOURCE_ID, id));
  const xml = policy(rule('Permit', only('annex') + obligation('audit'), 'a') + rule('Permit', only('figure'), 'b'));
  const { ask } = await authzenServer({ pdp: await teamPdp({ policies: { xml } }) });
  expect(await ask('search/resource', QUESTION)).toMatchObject({
    results: [object('figure')],
    context: { withheld: 1 },
  });
  const { results } = await ask('search/resource', { ...QUESTION, context: { 'xacml4g:obligations': ['audit'] } });
  expect(results).toEqual([
    { ...object('annex'), properties: { obligations: [{ id: 'audit', assignments: [] }] } },
    object('figure'),
  ]);
});

test('a search that cannot be completed, or names a path, is an error and no short list', async () => {
  const { ask } = await authzenServer({ pdp: await teamPdp({ limits: { edgeVisits: 1 } }) });
  expect(await ask('search/resource', QUESTION)).toMatchObject({ status: 503 });
  expect(await ask('search/resource', { ...QUESTION, context: { 'xacml4g:path': [] } })).toMatchObject({ status: 400 });
});
