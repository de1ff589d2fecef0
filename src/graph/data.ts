import type { PropertyValue } from '../pattern/values.js';

/** Null and undefined are the same as missing. */
export type Properties = Readonly<Record<string, PropertyValue | null | undefined>>;

export interface VertexData {
  /** Unique among the graph's vertices. An integer stands for its decimal text. */
  readonly id: string | number;
  readonly labels?: readonly string[] | undefined;
  readonly properties?: Properties | undefined;
}

export interface EdgeData {
  /** Unique among the graph's edges, and made up when absent. */
  readonly id?: string | number | undefined;
  readonly type: string;
  /** The `id` of a vertex. */
  readonly from: string | number;
  readonly to: string | number;
  readonly properties?: Properties | undefined;
}

export interface GraphData {
  readonly vertices?: Iterable<VertexData> | undefined;
  readonly edges?: Iterable<EdgeData> | undefined;
}
