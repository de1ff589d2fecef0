import { DOUBLE, INTEGER } from '../data-types/primitives.js';
import { processingError } from '../evaluation.js';
import { type FirstOrderFunction, fixed, one, V1, variadic } from './function.js';

const WHOLE = one(INTEGER);
const REAL = one(DOUBLE);

/** Squaring through a few dozen variables would otherwise fill the memory. */
const PRODUCT_BITS = 2n ** 18n;
const TOO_LARGE = 1n << PRODUCT_BITS;

const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

function multiply(left: bigint, right: bigint): bigint {
  const product = left * right;
  if (magnitude(product) < TOO_LARGE) return product;
  throw processingError(`integer-multiply gave a product of more than ${PRODUCT_BITS} bits.`);
}

function divisor<Value extends number | bigint>(name: string, value: Value): Value {
  if (value === 0 || value === 0n) throw processingError(`${name} was asked to divide by zero.`);
  return value;
}

/** IEEE 754's default, which the standard prescribes: a tie goes to the even neighbour. */
function roundHalfToEven(value: number): number {
  const up = Math.round(value);
  return up - value === 0.5 && up % 2 !== 0 ? up - 1 : up;
}

export const ARITHMETIC_FUNCTIONS: readonly FirstOrderFunction[] = [
  variadic(`${V1}integer-add`, 2, WHOLE, WHOLE, (terms) => terms.reduce((sum, term) => sum + term)),
  variadic(`${V1}double-add`, 2, REAL, REAL, (terms) => terms.reduce((sum, term) => sum + term)),
  variadic(`${V1}integer-multiply`, 2, WHOLE, WHOLE, (factors) => factors.reduce(multiply)),
  variadic(`${V1}double-multiply`, 2, REAL, REAL, (factors) => factors.reduce((product, factor) => product * factor)),
  fixed(`${V1}integer-subtract`, [WHOLE, WHOLE], WHOLE, (left, right) => left - right),
  fixed(`${V1}double-subtract`, [REAL, REAL], REAL, (left, right) => left - right),
  fixed(`${V1}integer-divide`, [WHOLE, WHOLE], WHOLE, (left, right) => left / divisor('integer-divide', right)),
  fixed(`${V1}double-divide`, [REAL, REAL], REAL, (left, right) => left / divisor('double-divide', right)),
  fixed(`${V1}integer-mod`, [WHOLE, WHOLE], WHOLE, (left, right) => left % divisor('integer-mod', right)),
  fixed(`${V1}integer-abs`, [WHOLE], WHOLE, magnitude),
  fixed(`${V1}double-abs`, [REAL], REAL, Math.abs),
  fixed(`${V1}round`, [REAL], REAL, roundHalfToEven),
  fixed(`${V1}floor`, [REAL], REAL, Math.floor),
  fixed(`${V1}double-to-integer`, [REAL], WHOLE, (value) => {
    if (!Number.isFinite(value)) throw processingError(`double-to-integer was given ${DOUBLE.format(value)}.`);
    return BigInt(Math.trunc(value));
  }),
  fixed(`${V1}integer-to-double`, [WHOLE], REAL, (value) => {
    if (!Number.isFinite(Number(value))) throw processingError('integer-to-double was given too large an integer.');
    return Number(value);
  }),
];
