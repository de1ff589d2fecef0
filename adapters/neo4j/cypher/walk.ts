import type { Slot } from '../../../src/pattern/model.js';
import { range, type Shape, variableOf } from './shape.js';
import { where } from './statement.js';

/**
 * Clauses that go from the known end to the wanted one, an edge of the pattern at a time, and keep only the distinct
 * vertices of each step. That takes polynomial time on any graph, and finds every end of a match, and perhaps more.
 */
export function walkClauses(shape: Shape, known: Slot, wanted: Slot): string[] {
  const place = ({ kind, index }: Slot): number => (kind === 'edge' ? index + 0.5 : index);
  const [low, high] = [Math.min(place(known), place(wanted)), Math.max(place(known), place(wanted))];
  const forward = place(known) === low;
  const edges = range(Math.floor(low), Math.ceil(high));
  if (!forward) edges.reverse();

  const partsOn = (name: string, inside?: number): string[] =>
    shape.pattern.parts
      .filter(({ slots }) => {
        const names = slots.map(variableOf);
        return names.includes(name) && names.every((other) => other === name || other === variableOf(known));
      })
      .map((part) => shape.partTest(part, inside));

  return edges.flatMap((index, step) => {
    const reached = forward ? index + 1 : index;
    const kept = step === edges.length - 1 ? variableOf(wanted) : `v${reached}`;
    const tests = [...shape.vertexTests(reached), ...partsOn(`v${reached}`)];
    const ofEdge = partsOn(`e${index}`, index);
    // Neo4j visits each vertex once only where the least length is 0 or 1.
    const hop = shape.isStretch(index)
      ? shape.stretch(index, ofEdge, Math.min(shape.edge(index).min, 1))
      : shape.relationship(index);
    return [
      `MATCH (v${index})${hop}(v${index + 1})${where(shape.isStretch(index) ? tests : [...tests, ...ofEdge])}`,
      `WITH DISTINCT ${variableOf(known)}, ${kept}`,
    ];
  });
}
