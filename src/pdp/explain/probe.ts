import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Identifier } from '../../graph/identifier.js';
import type { ElementSummary, FoundElement, GraphView, PatternQuery } from '../../graph/store.js';
import type { Pattern, Scope } from '../../pattern/model.js';
import { type Demand, patternOf, spanOf } from './demands.js';
import type { ExplainedElement, ExplainedPath } from './explanation.js';

/** After a search of this many edge visits, other work gets a turn. */
const LONG_SEARCH = 20_000;

/** Asks the graph about one rule's pattern and one request. Each search has the budget that the decision's had. */
export class Probe {
  readonly pattern: Pattern;
  readonly query: PatternQuery;
  readonly #view: GraphView;

  constructor(view: GraphView, pattern: Pattern, query: PatternQuery) {
    this.#view = view;
    this.pattern = pattern;
    this.query = query;
  }

  /** A match of the whole pattern. */
  match(): Promise<ExplainedPath | undefined> {
    return this.#search(this.pattern, 0);
  }

  /** A path that meets these demands of the pattern, or of a variant of it. */
  meet(demands: readonly Demand[], variant = this.pattern): Promise<ExplainedPath | undefined> {
    return this.#search(patternOf(variant, demands), spanOf(variant, demands).first);
  }

  async find(
    identifier: Identifier,
    scope: Scope | undefined,
    properties: readonly string[] = [],
  ): Promise<FoundElement | 'several' | undefined> {
    const found = await this.#view.find(identifier, { idProperty: this.query.idProperty, scope, properties });
    return found && 'ambiguous' in found ? 'several' : found;
  }

  async #search(pattern: Pattern, firstStretch: number): Promise<ExplainedPath | undefined> {
    const { query } = this;
    const budget = { edgeVisits: query.budget.edgeVisits };
    try {
      const found = await this.#view.findMatch(pattern, {
        ...query,
        resource: pattern.resource && query.resource,
        path: pattern.containsPath ? query.path : undefined,
        budget,
      });
      if (!found) return undefined;
      if ('ambiguous' in found) throw new Error('An identifier names several elements.');
      return {
        start: plain(found.start),
        steps: found.steps.map(({ stretch, edge, forward, vertex }) => ({
          stretch: stretch + firstStretch,
          edge: plain(edge),
          forward,
          vertex: plain(vertex),
        })),
      };
    } finally {
      if (query.budget.edgeVisits - budget.edgeVisits > LONG_SEARCH) await nextTurn();
    }
  }
}

function plain({ kind, id, labels }: ElementSummary): ExplainedElement {
  return { kind, ...(id !== undefined && { id }), labels: [...labels] };
}
