/** What the PDP asks of any graph back end. */

import type { ElementKind, Pattern, Scope } from '../pattern/model.js';
import type { PropertyValue, Scalar } from '../pattern/values.js';
import type { Identifier } from './identifier.js';

/** A store that does no I/O answers without a promise. */
export type Answer<Value> = Value | Promise<Value>;

/** A part of a graph: what policies need, or what an import copied. */
export interface Coverage {
  readonly scope: Scope | undefined;
  readonly vertexProperties: ReadonlySet<string>;
  readonly edgeProperties: ReadonlySet<string>;
}

/** All that a set of policies reads. Both sets of properties include `idProperty`. */
export interface GraphNeeds extends Coverage {
  readonly idProperty: string;
  readonly patterns: readonly Pattern[];
}

/** Shared by all the searches of one decision. The in-memory matcher counts it down. */
export interface Budget {
  edgeVisits: number;
}

export interface PatternQuery {
  /** Stands in where an identifier names no property. */
  readonly idProperty: string;
  /** Given exactly when the pattern marks a subject. */
  readonly subject: Identifier | undefined;
  /** Given exactly when the pattern marks a resource. Its kind may differ from the pattern's. */
  readonly resource: Identifier | undefined;
  /** The vertices named between the two. Given only when the match must contain them. */
  readonly path: readonly Identifier[] | undefined;
  /** The items of each request attribute that the condition reads. */
  readonly parameters: readonly (readonly Scalar[])[];
  readonly budget: Budget;
}

/** An identifier of the query names several elements in scope. This outranks one that names none. */
export interface Ambiguous {
  readonly ambiguous: Identifier;
}

export interface ElementSummary {
  readonly kind: ElementKind;
  /** The text of its `idProperty`. Undefined when it has none, or one that is no string or integer. */
  readonly id: string | undefined;
  /** All of a vertex's labels, or an edge's type. */
  readonly labels: readonly string[];
}

export interface FoundElement extends ElementSummary {
  /** Those asked for that the element has. */
  readonly properties: ReadonlyMap<string, PropertyValue>;
}

export interface FindQuery {
  readonly idProperty: string;
  readonly scope: Scope | undefined;
  readonly properties: readonly string[];
}

/** A match, in the pattern's order. Step i leads from the vertex before it to its own `vertex`. */
export interface Trail {
  readonly start: ElementSummary;
  readonly steps: readonly {
    /** The index of the pattern's edge that this one belongs to. */
    readonly stretch: number;
    readonly edge: ElementSummary;
    /** Whether the edge runs from the vertex before to `vertex`. */
    readonly forward: boolean;
    readonly vertex: ElementSummary;
  }[];
}

export interface ScanQuery {
  readonly idProperty: string;
  readonly kind: ElementKind;
  readonly label: string | undefined;
  /** Only ids that come after this one, by `compareText`. */
  readonly after: string | undefined;
  readonly limit: number;
}

/** The names that a graph holds. */
export interface GraphVocabulary {
  readonly labels: ReadonlySet<string>;
  readonly types: ReadonlySet<string>;
  readonly properties: ReadonlySet<string>;
}

/**
 * One state of a graph. A failure is thrown or rejected, as `unavailable` or `not-copied`, and never read as
 * "no match". Patterns that `prepare` has not seen may come too: explanations derive their own.
 */
export interface GraphView {
  /** Changes whenever the data does. Undefined where the store cannot tell, so that only a TTL bounds staleness. */
  readonly revision: string | undefined;
  find(identifier: Identifier, query: FindQuery): Answer<FoundElement | Ambiguous | undefined>;
  matches(pattern: Pattern, query: PatternQuery): Answer<boolean | Ambiguous>;
  /** As `matches`, but gives one match. */
  findMatch(pattern: Pattern, query: PatternQuery): Answer<Trail | Ambiguous | undefined>;
  /**
   * For a two-ended pattern and a query that gives one end and no path: every element that stands at the
   * other end in some match, in any order. It may hold more than those, and never fewer.
   */
  candidates(pattern: Pattern, query: PatternQuery): Answer<readonly ElementSummary[] | Ambiguous>;
  /**
   * Elements that have an id, in the order of `compareText` on it: all those of the first `limit` distinct ids.
   * It looks at the whole graph, whatever any `Meta` says.
   */
  scan(query: ScanQuery): Answer<readonly ElementSummary[]>;
  vocabulary(): Answer<GraphVocabulary>;
}

/** What `createPdp` takes as `graph`. Its members are how a PDP and a store talk, and are not for applications. */
export interface Graph {
  /** Called before a set of policies takes effect. Rejects when the graph cannot serve it, and then changes nothing. */
  prepare(needs: GraphNeeds): Promise<void>;
  /** Called for each decision, so it must be cheap. Throws `unavailable` when the graph is too old to use. */
  view(): GraphView;
}
