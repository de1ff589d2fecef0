/** Users' databases hold this form. A change to it needs a new layout number, and this one must stay readable. */

import { beforeEach, expect, test } from 'vitest';
import { neo4jSubset } from 'xacml4g/neo4j';
import { PATIENT, rows, seed } from './database.js';
import { copyOf } from './layouts.js';
import { ownership, pdpOn, readable } from './small.js';
import { useDatabase } from './use-database.js';

const COVERAGE =
  '{"scope":{"labels":["user","doc"],"types":["owns"]},"vertexProperties":["id"],"edgeProperties":["id"]}';
const LAYOUT_1 = `
  CREATE (:\`xacml4g:subset\`:\`xacml4g:own\` {name: 'default', layout: 1, current: 'BUILD', building: [], discarded: [],
    coverage: '${COVERAGE}', begunAt: 0, committedAt: 0})
  CREATE (:\`xacml4g:own\`:\`xacml4g:copy:user\` {\`xacml4g:build\`: 'BUILD', \`xacml4g:copy:id\`: 'ann'})
    -[:\`xacml4g:copy:owns\` {\`xacml4g:copy:id\`: 'link'}]->
    (:\`xacml4g:own\`:\`xacml4g:copy:doc\` {\`xacml4g:build\`: 'BUILD', \`xacml4g:copy:id\`: 'a'})
  CREATE (:\`xacml4g:own\`:\`xacml4g:copy:doc\` {\`xacml4g:build\`: 'BUILD', \`xacml4g:copy:id\`: 'b'})`;

const driver = useDatabase();
const reader = () => pdpOn(neo4jSubset({ driver, ...PATIENT }));
const importing = (owned) => pdpOn(copyOf(ownership(owned), { driver }));
beforeEach(async () => {
  await seed(driver, {});
  await rows(driver, LAYOUT_1);
});

const contents = () =>
  rows(
    driver,
    `MATCH (n) RETURN COLLECT { UNWIND labels(n) AS label RETURN label ORDER BY label } AS labels,
      properties(n) AS properties, [(n)-[r]->(m) | [type(r), properties(r), m.\`xacml4g:copy:id\`]] AS edges
    ORDER BY n.\`xacml4g:copy:id\``,
  );

test('an import writes layout 1', async () => {
  const expected = await contents();
  await seed(driver, {});
  await importing('a');
  await rows(
    driver,
    "MATCH (head:`xacml4g:subset`) SET head += {current: 'BUILD', begunAt: 0 * head.begunAt, committedAt: 0 * head.committedAt}",
  );
  await rows(driver, "MATCH (n) WHERE n.`xacml4g:build` IS :: STRING NOT NULL SET n.`xacml4g:build` = 'BUILD'");
  expect(await contents()).toEqual(expected);
});

test('layout 1 is read, and replaced by the next import', async () => {
  const pdp = await reader();
  expect(await readable(pdp)).toEqual(['a']);
  await importing('b');
  expect(await readable(pdp)).toEqual(['b']);
});

test('a later layout is neither read nor overwritten', async () => {
  const pdp = await reader();
  await rows(driver, 'MATCH (head:`xacml4g:subset`) SET head.layout = 2');
  const before = await contents();
  for (const attempt of [() => readable(pdp), reader, () => importing('b')]) {
    await expect(attempt()).rejects.toThrow(/has layout 2, and this release knows 1/);
  }
  expect(await contents()).toEqual(before);
});

test.each(['{', '{}', '{"scope":null}', '{"scope":null,"vertexProperties":"id","edgeProperties":[]}'])(
  'a head whose coverage is %s is called damaged',
  async (coverage) => {
    await rows(driver, 'MATCH (head:`xacml4g:subset`) SET head.coverage = $coverage', { coverage });
    await expect(reader()).rejects.toThrow(/is damaged. Import it again/);
  },
);
