/** `npm run bench:neo4j`: the time of an uncached decision on Neo4j, beside the least that any query takes. */

import { createGraph, createPdp, subsetGraph, vertex } from 'xacml4g';
import { neo4jGraph, neo4jSource, neo4jTarget } from 'xacml4g/neo4j';
import { generateTeamGraph, KEYS } from '../../examples/team-api/team-graph.js';
import { connect, PATIENT, seed, wipe } from '../neo4j/database.js';
import { scratchNeo4j } from '../neo4j/server.js';
import { teamPolicies, teamWalks } from '../neo4j/team.js';
import { deciding, race, ratio } from './support/race.js';
import { table } from './support/report.js';

const PER_ROUND = 50;
/** The JVM compiles a query's hot paths only after some thousands of runs. */
const ROUNDS = { warmUp: 60, rounds: 41 };

const data = generateTeamGraph();
const pdpOn = (graph) => createPdp({ policies: teamPolicies, graph, idProperty: '_key' });
const inMemory = await pdpOn(createGraph(data));
const walks = teamWalks(data, PER_ROUND * (ROUNDS.warmUp + ROUNDS.rounds)).filter(
  ({ object }) => object !== KEYS.sealed,
);

async function casesOf(requestOf) {
  const cases = [];
  for (const request of walks.map(requestOf)) {
    cases.push({ request, permitted: (await inMemory.decide(request)).decision === 'Permit' });
  }
  return cases;
}

const anyPath = ({ user, object }) => ({ subject: user, action: 'access-do', resource: vertex('dataObjects', object) });
const CASES = {
  'any path': await casesOf(anyPath),
  'a named path': await casesOf((walk) => ({ ...anyPath(walk), path: [vertex('tasks', walk.task)] })),
};

function bareRoundTrips(driver) {
  return {
    name: '`RETURN 1`',
    async run() {
      for (let turn = 0; turn < PER_ROUND; turn++) {
        const session = driver.session({ defaultAccessMode: 'READ' });
        await session.run('RETURN 1');
        await session.close();
      }
      return PER_ROUND;
    },
  };
}

async function measure(driver) {
  await wipe(driver);
  await seed(driver, data);
  const direct = neo4jGraph({ driver, ...PATIENT });
  const subset = subsetGraph({ sources: [neo4jSource({ driver })], target: neo4jTarget({ driver, ...PATIENT }) });
  const pdps = { directly: await pdpOn(direct), 'on a subset': await pdpOn(subset) };
  await direct.createIndexes();

  const decisions = Object.entries(pdps).flatMap(([where, pdp]) =>
    Object.entries(CASES).map(([what, cases]) => deciding(`${what}, ${where}`, cases, PER_ROUND, pdp)),
  );
  const results = await race([bareRoundTrips(driver), ...decisions], ROUNDS);
  const { agent } = await driver.getServerInfo();
  const permits =
    Object.values(CASES)
      .flat()
      .filter(({ permitted }) => permitted).length /
    (2 * walks.length);
  table(
    `${agent}, the TEAM graph, one request at a time, ${Math.round(100 * permits)}% permits`,
    ['Query', 'µs', 'Times `RETURN 1`'],
    results.map((result) => [result.name, result.time, ratio(result, results[0])]),
  );
}

const server = await scratchNeo4j();
const driver = connect(server.uri);
try {
  await measure(driver);
} finally {
  await driver.close();
  await server.stop();
}
