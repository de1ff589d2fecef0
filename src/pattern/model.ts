/** A checked pattern, with every default filled in. It is all that a store needs to look for a match. */

import type { SourcePosition } from '../support/errors.js';
import type { Operator, Scalar } from './values.js';

/** What a policy's `Meta` lets it see. Where a scope may be undefined, that is the whole graph. */
export interface Scope {
  /** A vertex is seen when it carries one of these. */
  readonly labels: ReadonlySet<string>;
  /** An edge is seen when it has one of these and both its ends are seen. */
  readonly types: ReadonlySet<string>;
}

export type ElementKind = 'vertex' | 'edge';

/** An index into a pattern's `vertices` or `edges`. */
export interface Slot {
  readonly kind: ElementKind;
  readonly index: number;
}

export interface PatternVertex {
  /** `VertexId`, for messages. */
  readonly name?: string | undefined;
  readonly label?: string | undefined;
}

/** A stretch of `min` to `max` edges. `max` may be 0 or Infinity. */
export interface PatternEdge {
  readonly name?: string | undefined;
  readonly type?: string | undefined;
  readonly direction: 'from' | 'to' | 'any';
  readonly min: number;
  readonly max: number;
}

/** Each operand gives a list of items, which is empty when the value is missing. */
export type Operand =
  /** A literal with no data type has several items: its text, and the number or boolean that the text spells. */
  | { readonly kind: 'literal'; readonly items: readonly Scalar[] }
  /** With `asInstant`, a string item that `parseInstant` reads counts as that instant against a date-time. */
  | { readonly kind: 'property'; readonly slot: Slot; readonly name: string; readonly asInstant: boolean }
  /** A request attribute: an index into the query's `parameters`. */
  | { readonly kind: 'parameter'; readonly index: number };

/** Always true or false, never unknown. */
export type Condition =
  | { readonly kind: 'and' | 'or'; readonly terms: readonly Condition[] }
  /** True when some pair of items satisfies it; `not-equal` when both sides have items and `equal` is false. */
  | { readonly kind: 'compare'; readonly operator: Operator; readonly left: Operand; readonly right: Operand }
  /** A `Match` whose function no operator expresses: true when `test` accepts some item of the property. */
  | {
      readonly kind: 'function';
      readonly functionId: string;
      readonly slot: Slot;
      readonly name: string;
      readonly test: (item: Scalar) => boolean;
      /** A custom function whose result may change with time. */
      readonly impure: boolean;
      readonly at: SourcePosition;
    };

/** Must hold for every combination of the edges of the stretches in `slots`, so it holds when one has no edges. */
export interface ConditionPart {
  readonly condition: Condition;
  /** Each slot that the condition names, once. */
  readonly slots: readonly Slot[];
  readonly origin: 'AnyOf' | 'PatternCondition';
}

/**
 * A match is a trail: no edge twice in the whole pattern, while vertices may repeat. Edge i stands between
 * vertices i and i + 1. At least one of `subject` and `resource` is set. A pattern may be a single vertex.
 */
export interface Pattern {
  readonly id?: string | undefined;
  readonly at: SourcePosition;
  readonly scope: Scope | undefined;
  readonly vertices: readonly PatternVertex[];
  readonly edges: readonly PatternEdge[];
  /** The index of the subject's vertex. */
  readonly subject: number | undefined;
  /** A resource edge has length 1. */
  readonly resource: Slot | undefined;
  /** The elements' `AnyOf`s and the split `PatternCondition`. All must hold. */
  readonly parts: readonly ConditionPart[];
  /** Whether a match must contain the request's path. Never true unless both ends are marked. */
  readonly containsPath: boolean;
}
