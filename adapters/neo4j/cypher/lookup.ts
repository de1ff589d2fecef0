/** Finds what identifiers name. Two elements are enough to know that one is ambiguous. */

import type { Identifier } from '../../../src/graph/identifier.js';
import type { ElementKind } from '../../../src/pattern/model.js';
import { isWellFormed } from './names.js';
import { fitsInteger } from './numbers.js';
import { type Statement, where } from './statement.js';

/** Binds `found` to each element in scope that has the label and passes the tests. */
export function matchElements(
  kind: ElementKind,
  label: string | undefined,
  tests: readonly string[],
  statement: Statement,
): string {
  const { holds } = statement.layout;
  if (kind === 'vertex') {
    return `MATCH (found)${where([...tests, ...statement.vertexTests('found', label), holds('found')])}`;
  }
  const ends = [...statement.vertexTests('tail'), ...statement.vertexTests('head'), holds('tail')];
  return `MATCH (tail)-[found${statement.edgeTypes(label)}]->(head)${where([...tests, ...ends])}`;
}

/** The property values that have this text. */
function valuesOf({ value }: Identifier): (string | bigint)[] {
  if (!isWellFormed(value)) return [];
  return /^(0|-?[1-9]\d{0,18})$/.test(value) && fitsInteger(BigInt(value)) ? [value, BigInt(value)] : [value];
}

function search(identifier: Identifier, values: string, idProperty: string, statement: Statement): string {
  const id = statement.property('found', identifier.kind, identifier.property ?? idProperty);
  const tests = [`${id} IN ${values}`];
  // 42.0 counts as an integer, since that is how JavaScript writes one, but a float too large to be exact does not.
  if (valuesOf(identifier).some((value) => typeof value === 'bigint' && !Number.isSafeInteger(Number(value)))) {
    tests.push(`NOT (${id} IS :: FLOAT AND abs(toFloatOrNull(${id})) > ${Number.MAX_SAFE_INTEGER})`);
  }
  return `${matchElements(identifier.kind, identifier.label, tests, statement)} RETURN found LIMIT 2`;
}

/** A list of the elements that the identifier names. `role` names its parameter. */
export function lookUp(identifier: Identifier, role: string, idProperty: string, statement: Statement): string {
  return `COLLECT { ${search(identifier, statement.parameter(valuesOf(identifier), role), idProperty, statement)} }`;
}

/** One such list for each step. Steps of one shape share a search, so a longer path needs no new plan. */
export function lookUpPath(path: readonly Identifier[], idProperty: string, statement: Statement): string {
  if (path.length === 0) return '[]';
  const texts = path.map((step) => search(step, '', idProperty, statement));
  const shapes = [...new Set(texts)].sort();
  const steps = path.map((step, index) => shapes.map((shape) => (shape === texts[index] ? valuesOf(step) : [])));
  const searches = shapes.map((shape, index) => {
    const example = path[texts.indexOf(shape)] as Identifier;
    return `COLLECT { ${search(example, `step[${index}]`, idProperty, statement)} }`;
  });
  return `COLLECT { UNWIND ${statement.parameter(steps, 'path')} AS step RETURN ${searches.join(' + ')} }`;
}
