/** Reads filters, such as `{ level: { gte: 3 } }`, into tests. */

import { isPlainObject } from '../support/options.js';
import { TYPE } from '../xacml/names.js';
import { inside, mistake, name, oneOf, oneOrMore, someEntries } from './check.js';
import { CATEGORY_NAMES, Reference } from './ref.js';
import type { Comparisons } from './types.js';
import { isTyped, type Operand, toOperand } from './values.js';

export type Operator = keyof Comparisons;

interface Spelling {
  /** The standard's function, less its type. It takes the value first, so orders are reversed. */
  readonly standard: string;
  /** XACML4G's function, which takes the value second. */
  readonly pattern?: string;
  readonly textOnly?: true;
}

export const OPERATORS: Readonly<Record<Operator, Spelling>> = {
  equal: { standard: 'equal', pattern: 'equal' },
  notEqual: { standard: 'equal', pattern: 'not-equal' },
  gt: { standard: 'less-than', pattern: 'greater-than' },
  gte: { standard: 'less-than-or-equal', pattern: 'greater-than-or-equal' },
  lt: { standard: 'greater-than', pattern: 'less-than' },
  lte: { standard: 'greater-than-or-equal', pattern: 'less-than-or-equal' },
  equalIgnoreCase: { standard: 'equal-ignore-case', pattern: 'string-equal-ignore-case', textOnly: true },
  contains: { standard: 'contains', pattern: 'string-contains', textOnly: true },
  startsWith: { standard: 'starts-with', pattern: 'string-starts-with', textOnly: true },
  endsWith: { standard: 'ends-with', textOnly: true },
  matches: { standard: 'regexp-match', textOnly: true },
};

/** Holds when the property or attribute `id` compares so with any of the values, or for `notEqual` with all. */
export interface Test {
  readonly place: string;
  readonly id: string;
  readonly operator: Operator;
  readonly values: readonly Operand[];
}

export interface AttributeTest extends Test {
  readonly attribute: Reference;
}

export function readFilter(owner: string, filter: unknown): Test[] {
  return someEntries(owner, filter).flatMap(([key, input]) => {
    const place = inside(owner, key);
    const id = name(place, key);
    if (!isPlainObject(input) || isTyped(input)) return readTest(place, id, 'equal', input);
    const known = Object.keys(OPERATORS) as Operator[];
    return someEntries(place, input).map(([word, values]) =>
      readTest(inside(place, word), id, oneOf(place, word, known), values),
    );
  });
}

function readTest(place: string, id: string, operator: Operator, input: unknown): Test {
  const values = oneOrMore(place, input).map((item) => toOperand(place, item));
  for (const value of OPERATORS[operator].textOnly ? values : []) {
    if ((value.dataType ?? TYPE.string) !== TYPE.string) throw mistake(place, 'it compares only strings.');
    if ('text' in value && value.text === '' && operator !== 'equalIgnoreCase') {
      throw mistake(place, 'every string would pass a test for the empty string.');
    }
  }
  return { place, id, operator, values };
}

export function readCategory(owner: string, category: string, filter: unknown): AttributeTest[] {
  oneOf(owner, category, CATEGORY_NAMES);
  return readFilter(inside(owner, category), filter).map((test) => ({
    ...test,
    attribute: new Reference('attribute', category, test.id),
  }));
}

export function readAttributeFilters(place: string, filters: unknown): AttributeTest[] {
  return someEntries(place, filters).flatMap(([category, filter]) => readCategory(place, category, filter));
}
