import { processingError } from '../evaluation.js';
import { alsoUnder, type Call, type FirstOrderFunction, type HigherOrderFunction, V1, V3 } from './function.js';
import { quantify } from './logic.js';
import { memberOf } from './per-type.js';

type Bag = readonly unknown[];

/** The answer that settles each quantifier. */
const ANY = true;
const ALL = false;

/** A request that fills two bags could otherwise hold the event loop for minutes. */
const MOST_COMBINATIONS = 1_000_000;

/** The first bag of `bagsAt` is under the quantifier `outer`, and any others are under `inner`. */
function overCombinations(fn: FirstOrderFunction, bagsAt: readonly number[], outer: boolean, inner: boolean): Call {
  return (args) => {
    const bags = bagsAt.map((position) => args[position] as Bag);
    const combinations = bags.reduce((product, bag) => product * bag.length, 1);
    if (bags.length > 1 && combinations > MOST_COMBINATIONS) {
      throw processingError(`A function would be applied to more than ${MOST_COMBINATIONS} combinations of values.`);
    }
    if (outer === inner && bags.some((bag) => bag.length === 0)) return !outer;
    const values = [...args];
    const from = (depth: number): unknown => {
      const position = bagsAt[depth];
      if (position === undefined) return fn.apply(values);
      return quantify(depth === 0 ? outer : inner, args[position] as Bag, (item) => {
        values[position] = item;
        return from(depth + 1);
      });
    };
    return from(0);
  };
}

function quantifier(
  id: string,
  bags: HigherOrderFunction['bags'],
  outer: boolean,
  inner: boolean,
): HigherOrderFunction {
  const over: HigherOrderFunction['over'] = (fn, bagsAt) => {
    const type = fn.isEquality && inner === ANY && bagsAt.length === 2 && fn.parameters[0]?.dataType;
    if (!type) return overCombinations(fn, bagsAt, outer, inner);
    const [outerAt = 0, innerAt = 1] = bagsAt;
    return (args) => quantify(outer, args[outerAt] as Bag, memberOf(type, args[innerAt] as Bag));
  };
  return { kind: 'higher-order', id, bags, maps: false, over };
}

const ALL_OF_ANY = quantifier(`${V1}all-of-any`, 'both', ALL, ANY);

/** Despite its name, it asks that each value of the second bag has some partner in the first, not one for all. */
const ANY_OF_ALL: HigherOrderFunction = {
  ...ALL_OF_ANY,
  id: `${V1}any-of-all`,
  over: (fn, bagsAt) => ALL_OF_ANY.over(fn, bagsAt.toReversed()),
};

const MAP: HigherOrderFunction = {
  kind: 'higher-order',
  id: `${V3}map`,
  bags: 'one',
  maps: true,
  over:
    (fn, [position = 0]) =>
    (args) =>
      (args[position] as Bag).map((item) => fn.apply(args.with(position, item))),
};

export const HIGHER_ORDER_FUNCTIONS: readonly HigherOrderFunction[] = [
  ...alsoUnder(V1, quantifier(`${V3}any-of`, 'one', ANY, ANY)),
  ...alsoUnder(V1, quantifier(`${V3}all-of`, 'one', ALL, ALL)),
  ...alsoUnder(V1, quantifier(`${V3}any-of-any`, 'any', ANY, ANY)),
  ...alsoUnder(V3, ALL_OF_ANY),
  ...alsoUnder(V3, ANY_OF_ALL),
  ...alsoUnder(V3, quantifier(`${V1}all-of-all`, 'both', ALL, ALL)),
  ...alsoUnder(V1, MAP),
];
