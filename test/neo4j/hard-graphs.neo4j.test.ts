import { beforeAll, describe, expect, test } from 'vitest';
import { createPdp } from 'xacml4g';
import { neo4jGraph } from 'xacml4g/neo4j';
import * as x from '../support/xml.js';
import { PATIENT, seed } from './database.js';
import { useDatabase } from './use-database.js';

const driver = useDatabase();
const pdpOn = (elements) =>
  createPdp({
    policies: { xml: x.policy(x.rule('Permit', x.pattern(elements))) },
    graph: neo4jGraph({ driver, ...PATIENT }),
  });
const read = (resource, path) => ({ subject: 0, action: 'read', resource, path });

// Listing the trails of this graph would never end.
describe('on 40 vertices that all lead to each other', () => {
  const ids = Array.from({ length: 40 }, (_, id) => id);
  beforeAll(() =>
    seed(driver, {
      vertices: [...ids, 'near', 'apart'].map((id) => ({ id })),
      edges: [
        ...ids.flatMap((from) => ids.filter((to) => to !== from).map((to) => ({ type: 'x', from, to }))),
        { type: 'y', from: 39, to: 'near' },
      ],
    }),
  );

  test.each([
    [['', 'MinLength="1"', '']],
    [['', 'MinLength="0" Direction="from"', '']],
    [['', 'MinLength="2" MaxLength="12"', '']],
    [['', 'Type="x" MinLength="1" Direction="from"', '', 'Type="y"', '']],
    [['', 'MinLength="1" Direction="from"', '', 'MinLength="1" Direction="from"', '']],
  ])('%j is decided and listed', async (elements) => {
    const pdp = await pdpOn(elements);
    const requests = [read('near'), read('near', [5, 17, 3, 39]), read('apart'), read('near', [5]), read('apart', [5])];
    const decisions = [];
    for (const request of requests) decisions.push((await pdp.decide(request)).decision);
    expect(decisions).toEqual(['Permit', 'Permit', 'NotApplicable', 'NotApplicable', 'NotApplicable']);
    const { items } = await pdp.listSubjects({ resource: 'near', action: 'read', limit: 3 });
    expect(items.map(({ id }) => id)).toEqual(['0', '1', '10']);
  });
});

describe('on a chain of 1,200 edges', () => {
  const ids = Array.from({ length: 1201 }, (_, id) => id);
  beforeAll(() =>
    seed(driver, {
      vertices: ids.map((id) => ({ id })),
      edges: ids.slice(1).map((to) => ({ type: 'x', from: to - 1, to })),
    }),
  );

  test.each([
    [1, 100],
    [1, 1000],
    [1, 1100],
    [70, 70],
    [1050, 1100],
  ])('a stretch of %i to %i edges ends exactly there', async (min, max) => {
    const pdp = await pdpOn(['', `MinLength="${min}" MaxLength="${max}" Direction="from"`, '']);
    const decisions = [];
    for (const end of [min - 1, min, max, max + 1]) decisions.push((await pdp.decide(read(end))).decision);
    expect(decisions).toEqual(['NotApplicable', 'Permit', 'Permit', 'NotApplicable']);
  });

  test('a named path may be as long as the limit allows', async () => {
    const pdp = await pdpOn(['', 'MinLength="1"', '']);
    expect((await pdp.decide(read(65, ids.slice(1, 65)))).decision).toBe('Permit');
    expect((await pdp.decide(read(65, ids.slice(1, 65).with(30, 500)))).decision).toBe('NotApplicable');
  });
});
