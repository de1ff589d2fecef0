/** The functions that every data type has: equality, order, bags and sets. */

import type { DataType } from '../data-types/data-type.js';
import { BOOLEAN, INTEGER, STRING } from '../data-types/primitives.js';
import { processingError } from '../evaluation.js';
import { alsoUnder, bagOf, type FirstOrderFunction, fixed, one, V1, V2, V3, variadic } from './function.js';

type Bag = readonly unknown[];

const TRUTH = one(BOOLEAN);
/** Up to this size, scanning a bag is quicker than indexing it. */
const SMALL_BAG = 8;

/** A test for membership of a bag, in constant time. */
export function memberOf({ key }: DataType, bag: Bag): (value: unknown) => boolean {
  const keys = bag.map(key);
  if (keys.length <= SMALL_BAG) return (value) => keys.includes(key(value));
  const index = new Set(keys);
  return (value) => index.has(key(value));
}

function distinct({ key }: DataType, bag: Bag): Bag {
  const seen = new Set<unknown>();
  return bag.filter((value) => seen.size < seen.add(key(value)).size);
}

const identical = (left: unknown, right: unknown): boolean => left === right;

function comparisons(stem: string, type: DataType): FirstOrderFunction[] {
  const { key, compare } = type;
  const comparison = (name: string, test: (left: unknown, right: unknown) => boolean): FirstOrderFunction =>
    fixed(`${stem}-${name}`, [one(type), one(type)], TRUTH, test);
  const equal = {
    ...comparison('equal', type === STRING ? identical : (left, right) => left === right || key(left) === key(right)),
    isEquality: true,
  };
  if (!compare) return [equal];
  return [
    equal,
    comparison('greater-than', (left, right) => compare(left, right) > 0),
    comparison('greater-than-or-equal', (left, right) => compare(left, right) >= 0),
    comparison('less-than', (left, right) => compare(left, right) < 0),
    comparison('less-than-or-equal', (left, right) => compare(left, right) <= 0),
  ];
}

function bagFunctions(stem: string, type: DataType): FirstOrderFunction[] {
  const { key, name } = type;
  return [
    fixed(`${stem}-one-and-only`, [bagOf(type)], one(type), (bag) => {
      if (bag.length !== 1) throw processingError(`${name}-one-and-only was given a bag of ${bag.length} values.`);
      return bag[0];
    }),
    fixed(`${stem}-bag-size`, [bagOf(type)], one(INTEGER), (bag) => BigInt(bag.length)),
    fixed(`${stem}-is-in`, [one(type), bagOf(type)], TRUTH, (value, bag) => {
      if (type === STRING) return bag.includes(value);
      const wanted = key(value);
      return bag.some((item) => key(item) === wanted);
    }),
    variadic(`${stem}-bag`, 0, one(type), bagOf(type), (values) => values),
  ];
}

function setFunctions(stem: string, type: DataType): FirstOrderFunction[] {
  const bag = bagOf(type);
  const subset = (left: Bag, right: Bag): boolean => left.every(memberOf(type, right));
  return [
    fixed(`${stem}-intersection`, [bag, bag], bag, (left, right) => distinct(type, left.filter(memberOf(type, right)))),
    fixed(`${stem}-at-least-one-member-of`, [bag, bag], TRUTH, (left, right) => left.some(memberOf(type, right))),
    variadic(`${stem}-union`, 2, bag, bag, (bags) => distinct(type, bags.flat())),
    fixed(`${stem}-subset`, [bag, bag], TRUTH, subset),
    fixed(`${stem}-set-equals`, [bag, bag], TRUTH, (left, right) => subset(left, right) && subset(right, left)),
  ];
}

export function functionsOfType(type: DataType): FirstOrderFunction[] {
  const under = (prefix: string): FirstOrderFunction[] =>
    [comparisons, bagFunctions, setFunctions].flatMap((family) => family(prefix + type.name, type));
  if (type.name.endsWith('Duration')) return under(V3).flatMap((fn) => alsoUnder(V1, fn));
  return under(type.name === 'ipAddress' || type.name === 'dnsName' ? V2 : V1);
}
