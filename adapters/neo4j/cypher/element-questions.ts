/** The queries that need no pattern. */

import type { Identifier } from '../../../src/graph/identifier.js';
import type {
  Ambiguous,
  ElementSummary,
  FindQuery,
  FoundElement,
  GraphVocabulary,
  ScanQuery,
} from '../../../src/graph/store.js';
import { DIRECT, type Layout } from '../layout.js';
import {
  idTextOf,
  readNames,
  readSummary,
  readValues,
  type SummaryRow,
  summaryOf,
  type ValueRow,
  valuesOf,
} from './elements.js';
import { lookUp, matchElements } from './lookup.js';
import { orderKey } from './order.js';
import type { Question } from './question.js';
import { block, Statement } from './statement.js';

export function findQuestion(
  identifier: Identifier,
  { idProperty, scope, properties }: FindQuery,
  layout: Layout,
): Question<FoundElement | Ambiguous | undefined> {
  const statement = new Statement(layout, scope);
  const { kind } = identifier;
  const summary = summaryOf('element', kind, idProperty, statement);
  return {
    statement,
    clauses: [
      `WITH ${lookUp(identifier, 'id', idProperty, statement)} AS elements`,
      `WITH [element IN elements | [${summary}, ${valuesOf('element', kind, properties, statement)}]] AS answer`,
    ],
    read([first, second]: readonly (readonly [SummaryRow, ValueRow[]])[]) {
      if (!first) return undefined;
      if (second) return { ambiguous: identifier };
      const values = readValues(first[1], properties, 'unavailable');
      return { ...readSummary(first[0], kind, layout), properties: new Map(values) };
    },
  };
}

export function scanQuestion(query: ScanQuery, layout: Layout): Question<ElementSummary[]> {
  const { idProperty, kind, label, after, limit } = query;
  const statement = new Statement(layout, undefined);
  const later = after === undefined ? 'IS NOT NULL' : `> ${orderKey(statement.parameter(after, 'after'), statement)}`;
  const page = block([
    matchElements(kind, label, [], statement),
    `WITH found, ${idTextOf('found', kind, idProperty, statement)} AS id`,
    `WITH found, ${orderKey('id', statement)} AS place WHERE place ${later}`,
    `WITH place, collect(found) AS elements ORDER BY place LIMIT ${statement.parameter(BigInt(limit), 'limit')}`,
    `RETURN [element IN elements | ${summaryOf('element', kind, idProperty, statement)}]`,
  ]);
  return {
    statement,
    clauses: [`WITH COLLECT ${page} AS answer`],
    read: (groups: readonly SummaryRow[][]) => groups.flat().map((row) => readSummary(row, kind, layout)),
  };
}

/** The database's catalogue is quick to read but knows no builds, so a copy is read through. */
function namesQueries(layout: Layout, statement: Statement): string[] {
  if (layout === DIRECT) {
    return [
      'CALL db.labels() YIELD label RETURN label',
      'CALL db.relationshipTypes() YIELD relationshipType RETURN relationshipType',
      'CALL db.propertyKeys() YIELD propertyKey RETURN propertyKey',
    ];
  }
  const vertices = matchElements('vertex', undefined, [], statement);
  const edges = matchElements('edge', undefined, [], statement);
  const keys = 'UNWIND keys(found) AS name RETURN DISTINCT name';
  return [
    `${vertices} UNWIND labels(found) AS name RETURN DISTINCT name`,
    `${edges} RETURN DISTINCT type(found)`,
    `${vertices} ${keys} UNION ${edges} ${keys}`,
  ];
}

export function vocabularyQuestion(layout: Layout): Question<GraphVocabulary> {
  const statement = new Statement(layout, undefined);
  const lists = namesQueries(layout, statement).map((query) => `COLLECT { ${query} }`);
  const names = (stored: readonly string[]): Set<string> => new Set(readNames(stored, layout));
  return {
    statement,
    clauses: [`WITH [${lists.join(', ')}] AS answer`],
    read: ([labels, types, properties]: readonly [string[], string[], string[]]) => ({
      labels: names(labels),
      types: names(types),
      properties: names(properties),
    }),
  };
}
