import type { ElementKind } from '../../../pattern/model.js';
import { Adjacency, EDGE, ENTRY } from './adjacency.js';
import { ElementTable, type PropertyChanges } from './element-table.js';
import { withRoom } from './int-array.js';

/** The graph's data, in slots. It trusts its caller to have checked everything. */
export class Storage {
  /** Counts changes. */
  version = 0;
  /** Counts new types, sets of labels and property names, which outdate the matcher's plans. */
  schemaVersion = 0;
  readonly vertices = new ElementTable(() => this.schemaVersion++);
  readonly edges = new ElementTable(() => this.schemaVersion++);
  readonly adjacency = new Adjacency();
  readonly types: string[] = [];
  /** Vertices share their lists of labels, so that a test of labels is one look in a table. */
  readonly labelSets: (readonly string[])[] = [];
  /** For each vertex, an index into `labelSets`. */
  labelSetOf: Int32Array = new Int32Array(0);
  private readonly typeIndexes = new Map<string, number>();
  private readonly labelSetIndexes = new Map<string, number>();

  table(kind: ElementKind): ElementTable {
    return kind === 'vertex' ? this.vertices : this.edges;
  }

  labelsOf(vertex: number): readonly string[] {
    return this.labelSets[this.labelSetOf[vertex]!]!;
  }

  typeOf(edge: number): string {
    return this.types[this.adjacency.type(edge)]!;
  }

  /** Each once, though a self-loop has two entries. */
  edgesAt(vertex: number): number[] {
    const { adjacency } = this;
    const edgeAt = (_: unknown, index: number): number =>
      adjacency.entries[adjacency.start(vertex) + ENTRY * index + EDGE]!;
    return [...new Set(Array.from({ length: adjacency.degree(vertex) }, edgeAt))];
  }

  addVertex(id: string, labels: readonly string[], properties: PropertyChanges): void {
    const vertex = this.vertices.add(id, properties);
    this.adjacency.addVertex(vertex);
    this.labelSetOf = withRoom(this.labelSetOf, vertex + 1);
    this.setLabels(vertex, labels);
  }

  setLabels(vertex: number, labels: readonly string[]): void {
    this.labelSetOf[vertex] = this.intern(this.labelSetIndexes, this.labelSets, JSON.stringify(labels), labels);
    this.version++;
  }

  addEdge(id: string, type: string, from: number, to: number, properties: PropertyChanges): void {
    const edge = this.edges.add(id, properties);
    this.adjacency.addEdge(edge, this.intern(this.typeIndexes, this.types, type, type), from, to);
    this.version++;
  }

  setProperties(kind: ElementKind, slot: number, properties: PropertyChanges): void {
    this.table(kind).update(slot, properties);
    this.version++;
  }

  removeEdge(edge: number): void {
    this.adjacency.removeEdge(edge);
    this.edges.remove(edge);
    this.version++;
  }

  removeVertex(vertex: number): void {
    for (const edge of this.edgesAt(vertex)) this.removeEdge(edge);
    this.vertices.remove(vertex);
    this.version++;
  }

  private intern<Value>(indexes: Map<string, number>, values: Value[], key: string, value: Value): number {
    let index = indexes.get(key);
    if (index === undefined) {
      index = values.push(value) - 1;
      indexes.set(key, index);
      this.schemaVersion++;
    }
    return index;
  }
}
