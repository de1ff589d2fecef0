import { beforeAll, describe, expect, test } from 'vitest';
import { createGraph, createPdp, edge, subsetGraph, vertex } from 'xacml4g';
import { neo4jGraph, neo4jSource, neo4jTarget } from 'xacml4g/neo4j';
import { generateTeamGraph } from '../../examples/team-api/team-graph.js';
import { PATIENT, rows, seed } from './database.js';
import { teamPolicies, teamWalks } from './team.js';
import { useDatabase } from './use-database.js';

const driver = useDatabase();
const data = generateTeamGraph();
const pdpOn = (graph) => createPdp({ policies: teamPolicies, graph, idProperty: '_key' });

const walks = teamWalks(data, 10);
const requests = walks.flatMap(({ user: subject, task, object, access, relation }) => [
  { subject, action: 'access-do', resource: object },
  { subject, action: 'access-do', resource: vertex('dataObjects', object), path: [vertex('tasks', task)] },
  { subject, action: 'access-do', resource: object, path: [task] },
  { subject, action: 'view-task', resource: task },
  { subject, action: 'view-relation', resource: edge('dataObjectRelations', relation) },
  { subject, action: 'revoke', resource: edge('accessRelations', access) },
]);

/** The driver, as it notes the queries that are run through it. */
const sent = new Map();
const recording = {
  session(config) {
    const session = driver.session(config);
    const run = (text, parameters, ...rest) => sent.set(text, parameters) && session.run(text, parameters, ...rest);
    return { run, close: () => session.close() };
  },
};

async function outcomes(pdp) {
  const decisions = [];
  for (const request of requests) decisions.push((await pdp.decide(request)).decision);
  const [{ user, object }] = walks;
  const resources = await pdp.listResources({ subject: user, action: 'access-do', limit: 20 });
  const subjects = await pdp.listSubjects({ resource: object, action: 'access-do', limit: 20 });
  return { decisions, resources, subjects };
}

/** The operators in the plans of all that the PDP asks, once its answers have proved to be those in memory. */
async function operatorsOf(pdp) {
  sent.clear();
  const expected = await outcomes(await pdpOn(createGraph(data)));
  expect(await outcomes(pdp)).toEqual(expected);
  expect(expected.decisions.filter((decision) => decision === 'Permit').length).toBeGreaterThan(15);
  const flatten = ({ operatorType, children }) => [operatorType.split('@')[0], ...children.flatMap(flatten)];
  const operators = [];
  for (const [text, parameters] of sent) {
    operators.push(...flatten((await driver.executeQuery(`EXPLAIN ${text}`, parameters)).summary.plan));
  }
  return [...new Set(operators)];
}

const scans = (operators) => operators.filter((name) => name.includes('Scan'));

describe('on the TEAM graph', { timeout: 300_000 }, () => {
  const graph = neo4jGraph({ driver: recording, ...PATIENT });
  let pdp;
  beforeAll(async () => {
    await seed(driver, data);
    pdp = await pdpOn(graph);
  });

  test('without indexes the plans scan', async () => {
    const [{ text, parameters }] = graph.queries();
    expect(JSON.stringify((await driver.executeQuery(`EXPLAIN ${text}`, parameters)).summary.plan)).toMatch(/Scan@/);
  });

  test('the missing indexes are reported and created once, and a constraint serves as one', async () => {
    await rows(driver, 'CREATE CONSTRAINT FOR (task:tasks) REQUIRE task._key IS UNIQUE');
    const missing = await graph.missingIndexes();
    expect(missing.map(({ kind, label, property }) => `${kind} ${label} ${property}`).sort()).toEqual([
      'edge accessRelations _key',
      'edge dataObjectRelations _key',
      'edge taskDataRelations _key',
      'vertex dataObjects _key',
    ]);
    expect(await graph.createIndexes()).toEqual(missing);
    expect(await graph.missingIndexes()).toEqual([]);
    expect(await graph.createIndexes()).toEqual([]);
  });

  test('with them no plan scans a label, a type, an index or the whole graph', async () => {
    const operators = await operatorsOf(pdp);
    expect(operators).toContain('NodeIndexSeek');
    expect(scans(operators)).toEqual([]);
  });

  test('nor does one on a subset that is imported beside the original', async () => {
    const target = neo4jTarget({ driver: recording, ...PATIENT });
    const subset = subsetGraph({ sources: [neo4jSource({ driver })], target });
    const onSubset = await pdpOn(subset);
    expect(subset.report).toMatchObject({ vertices: data.vertices.length, edges: data.edges.length });
    expect(scans(await operatorsOf(onSubset))).toEqual([]);
    expect(scans(await operatorsOf(pdp))).toEqual([]);
  });
});
