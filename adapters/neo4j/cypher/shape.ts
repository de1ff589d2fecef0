/** The pieces of a pattern in Cypher. Vertex i is the variable `vi` and edge i is `ei`, a list for a stretch. */

import type { ConditionPart, Pattern, PatternEdge, Slot } from '../../../src/pattern/model.js';
import type { Scalar } from '../../../src/pattern/values.js';
import { conditionTest } from './condition.js';
import { type Statement, where } from './statement.js';

export function variableOf({ kind, index }: Slot): string {
  return `${kind === 'vertex' ? 'v' : 'e'}${index}`;
}

export function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, offset) => from + offset);
}

/** Neo4j unrolls a bound into states of its search, so a larger one is tested afterwards. */
const LARGEST_BOUND = 1000;

export class Shape {
  readonly pattern: Pattern;
  readonly statement: Statement;
  readonly #attributes: readonly (readonly Scalar[])[];

  constructor(pattern: Pattern, attributes: readonly (readonly Scalar[])[], statement: Statement) {
    this.pattern = pattern;
    this.statement = statement;
    this.#attributes = attributes;
  }

  edge(index: number): PatternEdge {
    return this.pattern.edges[index] as PatternEdge;
  }

  isStretch(index: number): boolean {
    return this.edge(index).min !== 1 || this.edge(index).max !== 1;
  }

  /** The edges at these indexes, as one list. */
  edgeList(indexes: readonly number[]): string {
    return `(${indexes.map((index) => (this.isStretch(index) ? `e${index}` : `[e${index}]`)).join(' + ') || '[]'})`;
  }

  vertexTests(index: number): string[] {
    return this.statement.vertexTests(`v${index}`, this.pattern.vertices[index]?.label);
  }

  relationship(index: number): string {
    const { type, direction } = this.edge(index);
    const inside = `[e${index}${this.statement.edgeTypes(type)}]`;
    return `${direction === 'to' ? '<' : ''}-${inside}-${direction === 'from' ? '>' : ''}`;
  }

  /** What stands between two vertices. `tests` hold at each hop, where `ei` is one edge and `ni` its far vertex. */
  stretch(index: number, tests: readonly string[], min = this.edge(index).min): string {
    const { max } = this.edge(index);
    // Cypher has no quantifier {0}.
    const each = max === 0 ? ['false'] : [...this.statement.vertexTests(`n${index}`), ...tests];
    const quantifier = `{${min},${max > LARGEST_BOUND ? '' : Math.max(max, 1)}}`;
    return ` (()${this.relationship(index)}(n${index})${where(each)})${quantifier} `;
  }

  /** What `stretch` leaves untested. */
  lengthTests(index: number): string[] {
    const { max } = this.edge(index);
    return max > LARGEST_BOUND && max <= Number.MAX_SAFE_INTEGER ? [`size(e${index}) <= ${max}`] : [];
  }

  /** Tests a part. Within a hop of the stretch `inside`, that stretch's variable is one edge. */
  partTest({ condition, slots }: ConditionPart, inside?: number): string {
    const isList = ({ kind, index }: Slot): boolean => kind === 'edge' && index !== inside && this.isStretch(index);
    const variable = (slot: Slot): string => (isList(slot) ? `hop${slot.index}` : variableOf(slot));
    return slots
      .filter(isList)
      .reduce(
        (test, { index }) => `all(hop${index} IN e${index} WHERE ${test})`,
        conditionTest(condition, { statement: this.statement, attributes: this.#attributes, variable }),
      );
  }
}
