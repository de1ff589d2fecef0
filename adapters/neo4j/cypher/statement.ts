import type { ElementKind, Scope } from '../../../src/pattern/model.js';
import type { Layout } from '../layout.js';
import { anyName, cypherName } from './names.js';

/** Gathers what a query needs while its text is written: the parameters, and the properties that it reads. */
export class Statement {
  readonly layout: Layout;
  readonly scope: Scope | undefined;
  readonly parameters: Record<string, unknown> = {};
  readonly reads: Readonly<Record<ElementKind, Set<string>>> = { vertex: new Set(), edge: new Set() };
  #count = 0;

  constructor(layout: Layout, scope: Scope | undefined) {
    this.layout = layout;
    this.scope = scope;
  }

  parameter(value: unknown, name = `p${this.#count++}`): string {
    this.parameters[name] = value;
    return `$${name}`;
  }

  property(variable: string, kind: ElementKind, name: string): string {
    this.reads[kind].add(name);
    return `${variable}.${cypherName(this.layout.stored(name))}`;
  }

  /** Tests that a node is in scope and has the label. */
  vertexTests(node: string, label?: string): string[] {
    const own = label === undefined ? [] : [`${node}:${this.#anyOf([label])}`];
    if (!this.scope || (label !== undefined && this.scope.labels.has(label))) return own;
    return [...own, `${node}:${this.#anyOf(this.scope.labels)}`];
  }

  /** What follows a relationship's variable: the types in scope, or those of `types` that are. */
  edgeTypes(...types: readonly (string | undefined)[]): string {
    const seen = this.scope?.types;
    if (!types.every((type) => type !== undefined)) return seen ? `:${this.#anyOf(seen)}` : '';
    return `:${this.#anyOf(new Set(types.filter((type) => !seen || seen.has(type))))}`;
  }

  #anyOf(names: Iterable<string>): string {
    return anyName([...names].map(this.layout.stored));
  }
}

export function where(tests: readonly string[]): string {
  return tests.length > 0 ? ` WHERE ${tests.join(' AND ')}` : '';
}

/** A subquery's clauses in braces, one to a line. Only the first line of each is indented: a name may hold a break. */
export function block(clauses: readonly string[]): string {
  return `{\n${clauses.map((clause) => `  ${clause}\n`).join('')}}`;
}
