/** One comparison in Cypher. Its result may be null for false, which is safe as long as nothing negates it. */

import { type Operator, PAIR_TESTS, type Scalar } from '../../../src/pattern/values.js';
import { Xacml4gError } from '../../../src/support/errors.js';
import { instantOf, instantOfText, isTemporal } from './instant.js';
import { isWellFormed } from './names.js';
import { doubleBeside, fitsInteger } from './numbers.js';
import { orderKey, orderMayDiffer } from './order.js';
import type { Statement } from './statement.js';

/** A property, or the items of a literal or request attribute. */
export type Side = { readonly value: string; readonly asInstant: boolean } | { readonly items: readonly Scalar[] };

type Property = Extract<Side, { value: string }>;
type PairOperator = Exclude<Operator, 'not-equal'>;

const SIGNS: Partial<Record<PairOperator, string>> = {
  equal: '=',
  'greater-than': '>',
  'greater-than-or-equal': '>=',
  'less-than': '<',
  'less-than-or-equal': '<=',
};

const TEXT_TESTS: Partial<Record<PairOperator, string>> = {
  'string-contains': 'CONTAINS',
  'string-starts-with': 'STARTS WITH',
  'string-ends-with': 'ENDS WITH',
};

export function comparison(operator: Operator, left: Side, right: Side, statement: Statement): string {
  if (operator === 'not-equal') {
    const present = [left, right].map((side) =>
      'items' in side ? statement.parameter(side.items.length > 0) : `size([] + ${side.value}) > 0`,
    );
    return `(${present.join(' AND ')} AND NOT coalesce(${comparison('equal', left, right, statement)}, false))`;
  }
  if ('items' in left) {
    if (!('items' in right)) return withItems(operator, right, left.items, true, statement);
    return statement.parameter(left.items.some((a) => right.items.some((b) => PAIR_TESTS[operator](a, b))));
  }
  if ('items' in right) return withItems(operator, left, right.items, false, statement);
  return `any(a IN [] + ${left.value} WHERE any(b IN [] + ${right.value} WHERE ${anyPair(operator, left, right, statement)}))`;
}

/** For two items of which neither is a date-time, and at most one a boolean or of a type that we do not know. */
function plainPair(operator: PairOperator, a: string, b: string): string {
  if (operator !== 'string-equal-ignore-case') return `${a} ${SIGNS[operator] ?? TEXT_TESTS[operator]} ${b}`;
  const lower = (item: string): string => `toLower(CASE WHEN ${item} IS :: STRING THEN ${item} END)`;
  return `${lower(a)} = ${lower(b)}`;
}

/** As `plainPair` for an operator with a sign, and right for the few values that Neo4j's own operator gets wrong. */
function exactPair(operator: PairOperator, a: string, b: string, statement: Statement): string {
  // To `=`, the largest integer is the float 2^63.
  if (operator === 'equal') return `(${a} = ${b} AND (${a} = 0 OR ${a} <= ${b} <= ${a}))`;
  return plainPair(operator, orderKey(a, statement), orderKey(b, statement));
}

function needsExactPair(operator: PairOperator, item: Scalar): boolean {
  if (operator === 'equal') return typeof item !== 'string' && Number(item) === 2 ** 63;
  return operator in SIGNS && orderMayDiffer(item);
}

function instant(item: string, property: Property, statement: Statement): string {
  return property.asInstant ? instantOfText(item, statement) : instantOf(item);
}

function anyPair(operator: PairOperator, left: Property, right: Property, statement: Statement): string {
  if (!SIGNS[operator]) return plainPair(operator, 'a', 'b');
  const instants = plainPair(operator, instant('a', left, statement), instant('b', right, statement));
  // Cypher would also order booleans, and compare points and durations.
  const plain = `a IS :: STRING | INTEGER | FLOAT${operator === 'equal' ? ' | BOOLEAN' : ''}`;
  const temporal = `(${isTemporal('a')}) OR (${isTemporal('b')})`;
  return `CASE WHEN ${temporal} THEN ${instants} WHEN ${plain} THEN ${exactPair(operator, 'a', 'b', statement)} END`;
}

function withItems(
  operator: PairOperator,
  property: Property,
  items: readonly Scalar[],
  itemsFirst: boolean,
  statement: Statement,
): string {
  const against = (item: string, values: readonly Scalar[]): string => {
    const list = statement.parameter(values);
    const exact = values.some((value) => needsExactPair(operator, value));
    if (operator === 'equal' && !exact) return `${item} IN ${list}`;
    const [a, b] = itemsFirst ? ['b', item] : [item, 'b'];
    return `any(b IN ${list} WHERE ${exact ? exactPair(operator, a, b, statement) : plainPair(operator, a, b)})`;
  };
  const dates = SIGNS[operator] ? items.filter((item) => item instanceof Date) : [];
  const plain = items.flatMap((item) => comparable(item, operator, itemsFirst));
  const tests = dates.length > 0 && plain.length === 0 ? [] : [against('a', plain)];
  if (dates.length > 0) tests.push(against(instant('a', property, statement), dates.map(Number).map(BigInt)));
  return `any(a IN [] + ${property.value} WHERE ${tests.join(' OR ')})`;
}

/** What to send for an item so that Cypher's operator means ours: nothing, where no value could satisfy it. */
function comparable(item: Scalar, operator: PairOperator, itemFirst: boolean): Scalar[] {
  if (typeof item === 'string') {
    if (isWellFormed(item)) return [item];
    if (operator === 'equal') return [];
    throw new Xacml4gError('unavailable', 'Neo4j cannot compare a text that holds half a surrogate pair.');
  }
  if (!SIGNS[operator] || item instanceof Date || Number.isNaN(item)) return [];
  if (typeof item === 'boolean') return operator === 'equal' ? [item] : [];
  if (typeof item === 'number' || fitsInteger(item)) return [item];
  const [below, above] = [doubleBeside(item, -1), doubleBeside(item, 1)];
  if (operator === 'equal') return below === above ? [below] : [];
  // No stored value lies between the two doubles, so one of them parts all values just as the integer does.
  const strictlyAbove = operator === 'greater-than' || operator === 'less-than-or-equal';
  return [strictlyAbove === itemFirst ? above : below];
}
