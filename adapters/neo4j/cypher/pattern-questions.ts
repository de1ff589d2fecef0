/** A pattern as one query: it resolves the identifiers, counts what each names, and matches when each names one. */

import type { Identifier } from '../../../src/graph/identifier.js';
import type { Ambiguous, ElementSummary, PatternQuery, Trail } from '../../../src/graph/store.js';
import type { Pattern, Slot } from '../../../src/pattern/model.js';
import type { Layout } from '../layout.js';
import { readSummary, type SummaryRow, summaryOf } from './elements.js';
import { lookUp, lookUpPath } from './lookup.js';
import { hasLongStretch, matchClauses, type StopsRule } from './match.js';
import { stopsAreAdjacent, touchesLastStop } from './named-path.js';
import type { Question } from './question.js';
import { Shape, variableOf } from './shape.js';
import { block, Statement } from './statement.js';
import { readTrail, type TrailRow, trailOf } from './trail.js';
import { walkClauses } from './walk.js';

interface End {
  readonly role: 'subject' | 'resource';
  readonly identifier: Identifier;
  readonly slot: Slot;
}

function subjectSlot({ subject }: Pattern): Slot | undefined {
  return subject === undefined ? undefined : { kind: 'vertex', index: subject };
}

function endsOf(pattern: Pattern, query: PatternQuery): End[] {
  const slots = { subject: subjectSlot(pattern), resource: pattern.resource };
  return (['subject', 'resource'] as const).flatMap((role) => {
    const [identifier, slot] = [query[role], slots[role]];
    return identifier && slot ? [{ role, identifier, slot }] : [];
  });
}

/** `body` writes the clauses that follow the binding of the ends, up to a RETURN of one column. */
function patternQuestion<Row, Value>(
  [pattern, query, layout]: Asked,
  body: (shape: Shape) => string[],
  read: (rows: readonly Row[]) => Value,
): Question<Value | Ambiguous> {
  const statement = new Statement(layout, pattern.scope);
  const { idProperty, path } = query;
  const ends = endsOf(pattern, query);
  const lists = ends.map(({ role, identifier }) => `${lookUp(identifier, role, idProperty, statement)} AS ${role}s`);
  if (path) lists.push(`${lookUpPath(path, idProperty, statement)} AS steps`);
  const named = `[${ends.map(({ role }) => `${role}s`).join(', ')}]${path ? ' + steps' : ''}`;

  const bindings = ends.map(({ role, slot }) => `${role}s[0] AS ${variableOf(slot)}`);
  const lastStop = pattern.resource?.kind === 'vertex' ? ' + resources' : '';
  if (path) bindings.push(`subjects + [step IN steps | step[0]]${lastStop} AS stops`);
  const canMatch =
    ends.every(({ identifier, slot }) => identifier.kind === slot.kind) &&
    (path ?? []).every(({ kind }) => kind === 'vertex');
  const known = ends.map(({ slot }) => slot);
  const shape = new Shape(pattern, known, query.parameters, statement);
  const rows = canMatch
    ? `COLLECT ${block([
        `WITH ${bindings.join(', ')} WHERE all(elements IN ${named} WHERE size(elements) = 1)`,
        ...shape.knownEdgeClauses(),
        ...body(shape),
      ])}`
    : '[]';

  const identifiers = [...ends.map(({ identifier }) => identifier), ...(path ?? [])];
  return {
    statement,
    clauses: [
      `WITH ${lists.join(',\n  ')}`,
      `WITH [elements IN ${named} | size(elements) > 1] AS ambiguous, ${rows} AS rows`,
      'WITH [ambiguous, rows] AS answer',
    ],
    read([flags, found]: readonly [boolean[], Row[]]) {
      const ambiguous = identifiers[flags.indexOf(true)];
      return ambiguous ? { ambiguous } : read(found);
    },
  };
}

type Asked = readonly [pattern: Pattern, query: PatternQuery, layout: Layout];

function oneMatch(shape: Shape, { path }: PatternQuery, result: string): string[] {
  const { pattern } = shape;
  const returning = (stops: StopsRule): string[] => [
    ...matchClauses(shape, stops),
    `RETURN ${result} AS result LIMIT 1`,
  ];
  if (!path) return returning('ignore');
  const touches =
    pattern.resource?.kind === 'edge' ? [`WITH * WHERE ${touchesLastStop(variableOf(pattern.resource))}`] : [];
  if (!hasLongStretch(pattern)) return [...touches, ...returning('contain')];
  // The named path is usually the match itself, and looking there first spares listing every shorter trail.
  return [
    ...touches,
    `WITH * WHERE ${stopsAreAdjacent(shape)}`,
    'CALL (*) {',
    ...[...returning('only'), 'UNION ALL', ...returning('contain')].map((clause) => `  ${clause}`),
    '}',
    'RETURN result LIMIT 1',
  ];
}

export function matchesQuestion(...asked: Asked): Question<boolean | Ambiguous> {
  const [, query] = asked;
  return patternQuestion(
    asked,
    (shape) => oneMatch(shape, query, 'true'),
    (rows) => rows.length > 0,
  );
}

export function trailQuestion(...asked: Asked): Question<Trail | Ambiguous | undefined> {
  const [, query, layout] = asked;
  return patternQuestion(
    asked,
    (shape) => oneMatch(shape, query, trailOf(shape, query.idProperty)),
    ([row]: readonly TrailRow[]) => row && readTrail(row, layout),
  );
}

export function candidatesQuestion(...asked: Asked): Question<ElementSummary[] | Ambiguous> {
  const [pattern, query, layout] = asked;
  const wanted = (query.subject ? pattern.resource : subjectSlot(pattern)) as Slot;
  const variable = variableOf(wanted);
  return patternQuestion(
    asked,
    (shape) => [
      ...(hasLongStretch(pattern) ? walkClauses(shape, shape.known[0] as Slot, wanted) : matchClauses(shape, 'ignore')),
      `WITH DISTINCT ${variable}`,
      `RETURN ${summaryOf(variable, wanted.kind, query.idProperty, shape.statement)}`,
    ],
    (rows: readonly SummaryRow[]) => rows.map((row) => readSummary(row, wanted.kind, layout)),
  );
}
