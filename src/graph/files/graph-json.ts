/** Vertices and edges as JSON spells them. */

import type { ElementKind } from '../../pattern/model.js';
import { Xacml4gError } from '../../support/errors.js';
import { isRecord } from '../../support/options.js';
import { kindOf } from '../../support/text.js';
import type { EdgeData, VertexData } from '../data.js';
import { createGraph, type MemoryGraph } from '../memory/memory-graph.js';
import { SECTIONS, unknownSection } from './json-splitter.js';
import { untagProperties } from './json-values.js';

/** For an element that stands under neither "vertices" nor "edges". */
export function kindOfElement(element: object): ElementKind {
  return 'from' in element || 'to' in element || 'type' in element ? 'edge' : 'vertex';
}

/** Reads the tagged values. The rest is checked by whatever takes the element. */
export function elementFromJson<Element extends VertexData | EdgeData>(element: unknown): Element {
  if (!isRecord(element)) return element as Element;
  const properties = untagProperties(element.properties);
  return (properties === element.properties ? element : { ...element, properties }) as Element;
}

function listOf<Element extends VertexData | EdgeData>(graph: Record<string, unknown>, name: string): Element[] {
  const list = graph[name] === undefined ? [] : graph[name];
  if (Array.isArray(list)) return list.map((element) => elementFromJson<Element>(element));
  throw new Xacml4gError('invalid-graph', `A graph's "${name}" must be an array, not ${kindOf(list)}.`);
}

/** The graph of a `{ vertices, edges }` document that is already parsed. */
export function graphFromJson(parsed: unknown): MemoryGraph {
  if (!isRecord(parsed)) {
    throw new Xacml4gError('invalid-graph', `A graph is an object with "vertices" and "edges", not ${kindOf(parsed)}.`);
  }
  const unknown = Object.keys(parsed).find((name) => !SECTIONS.has(name));
  if (unknown !== undefined) throw new Xacml4gError('invalid-graph', unknownSection(unknown));
  return createGraph({ vertices: listOf<VertexData>(parsed, 'vertices'), edges: listOf<EdgeData>(parsed, 'edges') });
}
