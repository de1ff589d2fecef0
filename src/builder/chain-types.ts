/** A rule's chain of calls. Its types make vertices and edges alternate, and a pattern end at a vertex. */

import type { Filter, PatternCondition } from './types.js';

/** What `permit` and `deny` make, for `policy`. */
export interface Rule {
  readonly effect: 'Permit' | 'Deny';
}

/** A label or an edge's type, a filter on properties, both or neither. */
type StepArguments = [] | [filter: Filter] | [label: string] | [label: string, filter: Filter];

export interface BeforeVertex {
  /** The vertex that the request's subject names. The string is a label, not an id. */
  subject(...args: StepArguments): AtVertex;
  /** The vertex that the request's resource names. The string is a label, not an id. */
  resource(...args: StepArguments): AtVertex;
  /** Any vertex with this label and these properties. */
  vertex(...args: StepArguments): AtVertex;
}

export interface AfterPattern extends Rule {
  /** Tests several elements together. Each call adds to the last. */
  where(condition: PatternCondition): AfterPattern;
}

export interface AtVertex extends AfterPattern {
  /** Names the vertex, for `where` and `ref.property`. */
  as(name: string): AtVertex;
  /** An edge from this vertex to the next. */
  out(...args: StepArguments): AtEdge;
  /** An edge from the next vertex to this one. */
  in(...args: StepArguments): AtEdge;
  /** An edge in either direction. */
  either(...args: StepArguments): AtEdge;
}

export interface AtEdge extends BeforeVertex {
  /** Names the edge, for `where` and `ref.property`. */
  as(name: string): AtEdge;
  /** Exactly this many such edges in a row. */
  hops(count: number): AtEdge;
  /** From `min` to `max` such edges in a row. `min` may be 0, and `max` may be `Infinity`. */
  hops(min: number, max: number): AtEdge;
  /** Makes this edge the request's resource. */
  asResource(): AtEdge;
}
