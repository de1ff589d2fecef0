import { Identifier } from '../../src/graph/identifier.js';
import type { Graph, GraphNeeds } from '../../src/graph/store.js';
import type { Pattern } from '../../src/pattern/model.js';
import { DEFAULT_TIMEOUT_MS } from '../../src/support/limits.js';
import { listener } from '../../src/support/listener.js';
import { checkOptions, invalidOption, option } from '../../src/support/options.js';
import { CONNECTION_RULES, Connection, IMPORT_TIMEOUT_MS, type Neo4jOptions, type Neo4jQuery } from './connection.js';
import { assertTranslatable } from './cypher/condition.js';
import { matchesQuestion } from './cypher/pattern-questions.js';
import type { Question } from './cypher/question.js';
import { createIndexes, missingIndexes, type Neo4jIndex } from './indexes.js';
import { DIRECT, type IndexSpec } from './layout.js';
import { cypherView, type Send } from './view.js';

export interface Neo4jGraphOptions extends Neo4jOptions {
  /** The longest wait for one query. Default 2,000. */
  readonly timeoutMs?: number | undefined;
  /** Shown each query before it is sent. The parameters hold the request's identifiers and attributes. */
  readonly onQuery?: ((query: Neo4jQuery) => void) | undefined;
}

/** The calls below are about the policies that a PDP last loaded on this graph. */
export interface Neo4jGraph extends Graph {
  /** The indexes on `idProperty`, for the labels and types in Meta, that the database lacks. */
  missingIndexes(): Promise<Neo4jIndex[]>;
  /** Creates the missing indexes and waits until they are in use. It needs the right to create them. */
  createIndexes(): Promise<Neo4jIndex[]>;
  /** The query of each pattern, for a request that names no path. It asks Neo4j nothing. */
  queries(): (Neo4jQuery & { readonly patternId: string | undefined })[];
}

/** A graph that answers each pattern with one read-only Cypher query on the application's own data. */
export function neo4jGraph(options: Neo4jGraphOptions): Neo4jGraph {
  checkOptions('neo4jGraph', options, {
    ...CONNECTION_RULES,
    timeoutMs: option.milliseconds,
    onQuery: option.function,
  });
  const { timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const onQuery = listener('onQuery', options.onQuery);
  const decisions = new Connection(options, timeoutMs);
  const schema = new Connection(options, Math.max(timeoutMs, IMPORT_TIMEOUT_MS));
  const send: Send = async (question) => {
    const query = queryOf(question);
    onQuery?.(query);
    const [row] = await decisions.read<{ answer: unknown }>(query);
    return { answer: row?.answer };
  };

  let loaded: GraphNeeds | undefined;
  const needs = (): GraphNeeds => {
    if (loaded) return loaded;
    throw invalidOption('neo4jGraph', 'it knows no policies yet. Pass it to createPdp first.');
  };
  return {
    async prepare(next) {
      assertTranslatable(next.patterns);
      loaded = next;
    },
    view: () => cypherView(DIRECT, send),
    missingIndexes: async () => missingIndexes(indexesFor(needs()), schema),
    createIndexes: async () => createIndexes(indexesFor(needs()), schema),
    queries: () =>
      needs().patterns.map((pattern) => ({ patternId: pattern.id, ...sampleQuery(pattern, needs().idProperty) })),
  };
}

function queryOf({ clauses, statement }: Question<unknown>): Neo4jQuery {
  return { text: [...clauses, 'RETURN answer'].join('\n'), parameters: statement.parameters };
}

function sampleQuery(pattern: Pattern, idProperty: string): Neo4jQuery {
  const subject = pattern.subject === undefined ? undefined : new Identifier('vertex', 'SUBJECT', undefined, undefined);
  const resource = pattern.resource && new Identifier(pattern.resource.kind, 'RESOURCE', undefined, undefined);
  const query = { idProperty, subject, resource, path: undefined, parameters: [], budget: { edgeVisits: 0 } };
  return queryOf(matchesQuestion(pattern, query, DIRECT));
}

/** A pattern without Meta has only its own labels, which serve the identifiers that state one. */
function indexesFor({ scope, patterns, idProperty: property }: GraphNeeds): IndexSpec[] {
  const labels = patterns.flatMap((each) => [...(each.scope?.labels ?? each.vertices.flatMap((v) => v.label ?? []))]);
  const types = patterns.flatMap((each) => [...(each.scope?.types ?? each.edges.flatMap((edge) => edge.type ?? []))]);
  return [
    ...[...new Set([...(scope?.labels ?? []), ...labels])].map((label) => ({
      kind: 'vertex' as const,
      label,
      property,
    })),
    ...[...new Set([...(scope?.types ?? []), ...types])].map((label) => ({ kind: 'edge' as const, label, property })),
  ];
}
