/**
 * Where Neo4j's order is not that of policies. It puts -0.0 before 0. And it orders two stored strings by code
 * point, as policies do, but a parameter or an item of a list by UTF-16 unit.
 */

import type { Scalar } from '../../../src/pattern/values.js';
import type { Statement } from './statement.js';

/** False where Neo4j rightly orders this item against every other. */
export function orderMayDiffer(item: Scalar): boolean {
  return typeof item === 'string' ? /[\uE000-\u{10FFFF}]/u.test(item) : Number(item) === 0;
}

/** Sorts as the item should. From U+FFFF on, each character stands behind a U+FFFF, where both orders agree. */
export function orderKey(item: string, statement: Statement): string {
  const high = statement.parameter(String.raw`(?s).*[\x{FFFF}-\x{10FFFF}].*`, 'highCharacter');
  const text = `toString(${item})`;
  const characters = `[at IN range(0, size(${text}) - 1) | substring(${text}, at, 1)]`;
  const prefix = String.raw`CASE WHEN c = '\uFFFF' THEN '\uFFFF0' WHEN c =~ ${high} THEN '\uFFFF1' ELSE '' END`;
  const key = `reduce(key = '', c IN ${characters} | key + ${prefix} + c)`;
  return `CASE WHEN ${item} = 0 THEN 0 WHEN ${item} =~ ${high} THEN ${key} ELSE ${item} END`;
}
