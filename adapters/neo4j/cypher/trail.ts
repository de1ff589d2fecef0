/** A match on its way out of Neo4j. */

import type { Trail } from '../../../src/graph/store.js';
import type { Layout } from '../layout.js';
import { readSummary, type SummaryRow, summaryOf } from './elements.js';
import { range, type Shape } from './shape.js';

type VertexRow = readonly [elementId: string, summary: SummaryRow];
type EdgeRow = readonly [summary: SummaryRow, ends: readonly [VertexRow, VertexRow]];
export type TrailRow = readonly [start: VertexRow, stretches: readonly (readonly EdgeRow[])[]];

export function trailOf(shape: Shape, idProperty: string): string {
  const { pattern, statement } = shape;
  const vertex = (node: string): string => `[elementId(${node}), ${summaryOf(node, 'vertex', idProperty, statement)}]`;
  const ends = `[node IN [startNode(edge), endNode(edge)] | ${vertex('node')}]`;
  const edges = `[edge IN stretch | [${summaryOf('edge', 'edge', idProperty, statement)}, ${ends}]]`;
  const stretches = range(0, pattern.edges.length).map((index) => shape.edgeList([index]));
  return `[${vertex('v0')}, ${stretches.length > 0 ? `[stretch IN [${stretches.join(', ')}] | ${edges}]` : '[]'}]`;
}

export function readTrail([start, stretches]: TrailRow, layout: Layout): Trail {
  let [here] = start;
  const steps = stretches.flatMap((edges, stretch) =>
    edges.map(([edge, [tail, head]]) => {
      const forward = tail[0] === here;
      const [next, vertex] = forward ? head : tail;
      here = next;
      return {
        stretch,
        edge: readSummary(edge, 'edge', layout),
        forward,
        vertex: readSummary(vertex, 'vertex', layout),
      };
    }),
  );
  return { start: readSummary(start[1], 'vertex', layout), steps };
}
