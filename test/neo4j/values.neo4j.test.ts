import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { iterableSource, subsetGraph } from 'xacml4g';
import { neo4jGraph, neo4jSource, neo4jTarget } from 'xacml4g/neo4j';
import { itemsOf, PAIR_TESTS, parseInstant } from '../../src/pattern/values.js';
import { compareText } from '../../src/support/text.js';
import { connect, PATIENT, rows, seed } from './database.js';
import { chain, compare, hop, literal, named, needs, property, query, vertexSlot } from './patterns.js';
import { useDatabase } from './use-database.js';

const driver = useDatabase();
const view = neo4jGraph({ driver, ...PATIENT }).view();
const findX = { idProperty: 'id', scope: undefined, properties: ['x'] };

const NOON = new Date('2024-02-29T12:00:00.123Z');
const VALUES = [
  ...[undefined, [], '', 'a', 'A', 'ab', 'b', '1', 'true', 'é', 'É', 'İ', 'ΟΔΟΣ', 'οδος', '\uffff', '😀', 'a😀', 'a\0'],
  ...[0, -0, 1, -1, 1.5, Number.NaN, Infinity, -Infinity, 2 ** 53, 2n ** 53n + 1n, 2n ** 63n - 1n, 2 ** 63, 2 ** 64],
  ...[-(2 ** 64), true, false, NOON, new Date(-1), new Date('2024-02-29'), '2024-02-29', '2023-02-29'],
  ...[
    '2024-02-29T13:00:00.1239+01',
    ['a', 'b'],
    ['\ue000', '\uffffz'],
    ['😁'],
    [1, 2],
    [0.5, Number.NaN],
    [true],
    [NOON],
    ['x', '2024-03-01'],
  ],
];
const ONLY_IN_POLICIES = [2n ** 64n, 2n ** 64n + 1n, 2n ** 64n - 1n, -(2n ** 64n) - 1n, 10n ** 400n, ['1', 1]];
const OPERATORS = [...Object.keys(PAIR_TESTS), 'not-equal'];

function holds(operator, left, right, [leftText, rightText]) {
  if (operator === 'not-equal') {
    return left.length > 0 && right.length > 0 && !holds('equal', left, right, [leftText, rightText]);
  }
  const read = (item, other, asInstant) =>
    asInstant && other instanceof Date && typeof item === 'string' ? (parseInstant(item) ?? item) : item;
  return left.some((a) => right.some((b) => PAIR_TESTS[operator](read(a, b, leftText), read(b, a, rightText))));
}

/** Each value is on a vertex, and every vertex leads to every vertex. */
function graphOf(values, from = [...values.keys()]) {
  return {
    vertices: values.map((x, id) => ({ id, properties: { x } })),
    edges: from.flatMap((start) => values.map((_, to) => ({ type: 'to', from: start, to }))),
  };
}

/** For a short pattern Neo4j's candidates are exactly the matches, so one query tries a comparison on all values. */
async function satisfying(part, subject = 0, on = view) {
  const found = await on.candidates(chain([hop()], { parts: [part] }), query(String(subject)));
  return found.map(({ id }) => Number(id)).sort((a, b) => a - b);
}

const indexesWhere = (values, test) => [...values.keys()].filter((index) => test(itemsOf(values[index])));
const [subjectX, resourceX] = [0, 1].map((index) => property(vertexSlot(index), 'x'));

describe('comparisons', () => {
  beforeAll(() => seed(driver, graphOf(VALUES)));

  test.each(OPERATORS)('%s means the same as in memory, for every pair of values', async (operator) => {
    for (const [index, value] of VALUES.entries()) {
      expect(await satisfying(compare(operator, subjectX, resourceX), index), `property ${value}`).toEqual(
        indexesWhere(VALUES, (other) => holds(operator, itemsOf(value), other, [true, true])),
      );
    }
    for (const items of [...VALUES, ...ONLY_IN_POLICIES].map(itemsOf)) {
      expect(await satisfying(compare(operator, resourceX, literal(...items))), `${items} on the right`).toEqual(
        indexesWhere(VALUES, (other) => holds(operator, other, items, [true, false])),
      );
      expect(await satisfying(compare(operator, literal(...items), resourceX)), `${items} on the left`).toEqual(
        indexesWhere(VALUES, (other) => holds(operator, items, other, [false, true])),
      );
    }
  });

  test('text is read as an instant only where the pattern says so', async () => {
    const strict = property(vertexSlot(1), 'x', false);
    expect(await satisfying(compare('equal', strict, literal(NOON)))).toEqual(
      indexesWhere(VALUES, (items) => holds('equal', items, [NOON], [false, false])),
    );
  });

  test.each([{}, { disableLosslessIntegers: true }, { useBigInt: true }])(
    'values are read exactly by a driver with %o',
    async (config) => {
      const other = connect(undefined, config);
      const graph = subsetGraph({ sources: [neo4jSource({ driver: other })] });
      await graph.prepare(needs({ vertexProperties: ['x'] }));
      for (const each of [graph.view(), neo4jGraph({ driver: other, ...PATIENT }).view()]) {
        for (const [id, value] of VALUES.entries()) {
          expect((await each.find(named(String(id)), findX)).properties.get('x')).toEqual(value);
        }
      }
      await other.close();
    },
  );

  test('values are stored exactly in a subset, or refused', async () => {
    const importing = async (values) => {
      const sources = [iterableSource(() => graphOf(values, []).vertices)];
      const graph = subsetGraph({ sources, target: neo4jTarget({ driver, ...PATIENT }) });
      await graph.prepare(needs({ vertexProperties: ['x'] }));
      return graph.view();
    };
    const values = [
      ...VALUES.filter((value) => !Object.is(value, -0)),
      [1, 2.5],
      new Date('0001-01-01T00:00:07Z'),
      new Date(8.64e15),
    ];
    const copy = await importing(values);
    for (const [id, value] of values.entries()) {
      expect((await copy.find(named(String(id)), findX)).properties.get('x')).toEqual(value);
    }
    for (const value of [2n ** 64n, [2n ** 53n + 1n, 0.5], '\ud800']) {
      await expect(importing([value])).rejects.toMatchObject({ code: 'invalid-graph', message: /"x"/ });
    }
  });
});

test('exactly the texts that are instants in memory are instants in Cypher', async () => {
  const texts = fc.sample(
    fc
      .tuple(
        fc.constantFrom('0000', '1900', '1969', '2000', '2023', '2024', '9999', '20240', '+2024'),
        fc.constantFrom('-01', '-02', '-02', '-04', '-12', '-00', '-13', '-W01'),
        fc.constantFrom('-01', '-28', '-29', '-30', '-31', '-00', '-32', ''),
        fc.constantFrom('', 'T00:00', 'T23:59:59', 'T12:30:15.9', 'T01:02:03.123999999', 'T24:00', 'T10', 'T23:59:60'),
        fc.constantFrom('', '', 'Z', '+01', '-00:30', '+1759', '-17:59', '+18:00', 'Z\n', '[UTC]'),
      )
      .map((fields) => fields.join('')),
    { seed: 4, numRuns: 1500 },
  );
  const instants = texts.map(parseInstant);
  await seed(driver, {
    ...graphOf(texts, [0]),
    vertices: texts.map((x, id) => ({ id, properties: { x, instant: instants[id] } })),
  });
  const valid = [...texts.keys()].filter((index) => instants[index]);
  expect(valid.length).toBeGreaterThan(100);
  expect(await satisfying(compare('greater-than', resourceX, literal(new Date(-8e15))))).toEqual(valid);
  expect(await satisfying(compare('equal', resourceX, property(vertexSlot(1), 'instant')))).toEqual(valid);
});

test('zoned, local and plain dates are instants in UTC, to the millisecond, directly and imported', async () => {
  await seed(driver, graphOf([0, 1, 2, 3, 4], [0]));
  await rows(
    driver,
    `WITH [datetime('2024-01-01T01:00:00.000999[Europe/Vienna]'), localdatetime('2024-01-01T00:00'), date('2024-01-01'),
      datetime('2024-01-01T00:00:00.001Z'), datetime('1969-12-31T23:59:59.9995Z')] AS values
    MATCH (n) SET n.x = values[toInteger(n.id)]`,
  );
  const midnight = new Date('2024-01-01');
  expect(await satisfying(compare('equal', resourceX, literal(midnight)))).toEqual([0, 1, 2]);
  expect(await satisfying(compare('equal', resourceX, subjectX))).toEqual([0, 1, 2]);
  const graph = subsetGraph({ sources: [neo4jSource({ driver })] });
  await graph.prepare(needs({ vertexProperties: ['x'] }));
  const copied = [0, 1, 2, 3, 4].map((id) =>
    graph
      .view()
      .find(named(String(id)), findX)
      .properties.get('x'),
  );
  expect(copied).toEqual([midnight, midnight, midnight, new Date(+midnight + 1), new Date(-1)]);
});

test('a value of a type that policies lack equals nothing, and is an error to read or import', async () => {
  await seed(driver, graphOf([0], [0]));
  await rows(driver, 'MATCH (n) SET n.x = point({x: 1, y: 2})');
  expect(await satisfying(compare('equal', resourceX, subjectX))).toEqual([]);
  expect(await satisfying(compare('not-equal', resourceX, literal('a')))).toEqual([0]);
  await expect(view.find(named('0'), findX)).rejects.toThrow('"x" holds a POINT');
  const graph = subsetGraph({ sources: [neo4jSource({ driver })] });
  await expect(graph.prepare(needs({ vertexProperties: ['x'] }))).rejects.toThrow('"x" holds a POINT');
});

describe('identifiers', () => {
  beforeAll(async () => {
    const values = [42, '007', -5, 1.5, 2n ** 53n + 1n, 2 ** 60, [7], true, '\ufffd', '😀', 9, '9', 0];
    await seed(driver, graphOf(values, []));
    await rows(driver, "CREATE ({id: 'float', x: 43.0})");
  });
  const find = (text) => view.find(named(text, { property: 'x' }), findX);

  test.each(['42', '43', '007', '-5', '0', '9007199254740993', '😀'])('%s names an element', async (text) => {
    expect(String((await find(text)).properties.get('x'))).toBe(text);
  });

  test.each([
    '042',
    '+42',
    '42.0',
    '7',
    '1.5',
    '-0',
    'true',
    '9007199254740992',
    `${2n ** 60n}`,
    '9'.repeat(19),
    '\ud800',
  ])('%j names nothing', async (text) => expect(await find(text)).toBeUndefined());

  test('a string and an integer with one text are ambiguous', async () => {
    expect(await find('9')).toHaveProperty('ambiguous.value', '9');
  });

  test('a scan gives the same ids, by code point and in whole groups', async () => {
    const scan = async (after, limit) =>
      (await view.scan({ idProperty: 'x', kind: 'vertex', label: undefined, after, limit })).map(({ id }) => id);
    const ids = ['42', '43', '007', '-5', '0', '9007199254740993', '\ufffd', '😀', '9', '9'];
    expect(await scan(undefined, 100)).toEqual(ids.sort(compareText));
    expect(await scan('42', 2)).toEqual(['43', '9', '9']);
    expect(await scan('\ufffd', 5)).toEqual(['😀']);
  });
});
