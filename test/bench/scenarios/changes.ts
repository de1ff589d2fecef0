import { createGraph } from 'xacml4g';
import { seededRandom } from '../../../examples/team-api/team-graph.js';
import { edgesOf, vertexId, verticesOf } from '../support/large-graph.js';
import { race, ratio } from '../support/race.js';
import { table, target } from '../support/report.js';

const ROUND = 2000;

/** Adds edges between random vertices among the first `among`, and then removes them. */
function contestant(graph, among) {
  const random = seededRandom(3);
  const end = () => vertexId(random(among));
  const edges = structuredClone(
    Array.from({ length: 50 * ROUND }, () => ({ type: 'accessRelations', from: end(), to: end() })),
  );
  return {
    name: `${graph.edgeCount} edges, changes among ${among} vertices`,
    run(round) {
      const ids = edges.slice(round * ROUND, (round + 1) * ROUND).map((edge) => graph.addEdge(edge));
      if (ids.length < ROUND || !ids.every((id) => graph.removeEdge(id))) throw new Error('An edge went missing.');
      return ROUND;
    },
  };
}

const graphOf = (count) => createGraph({ vertices: verticesOf(count), edges: edgesOf(count) });
const [small, medium, large] = [10_000, 100_000, 1_000_000].map(graphOf);
const results = await race([
  contestant(small, 10_000),
  contestant(medium, 100_000),
  contestant(large, 1_000_000),
  contestant(large, 10_000),
]);
table(
  'Adding and removing an edge',
  ['Graph', 'µs for both', 'Times the smallest'],
  results.map((each) => [each.name, each.time, ratio(each, results[0])]),
);
target('at most twice the cost at 100 times the size', ratio(results[2], results[0]) <= 2);
