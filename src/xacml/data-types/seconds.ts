/** Exact arithmetic on seconds, at whatever precision a value was written. */

import { compareOrdered } from './data-type.js';

/** `whole` plus a fraction that is never negative, so -1.25 is -2 and '75'. */
export interface Seconds {
  readonly whole: bigint;
  /** The digits after the point, without trailing zeros. */
  readonly fraction: string;
}

export const SECONDS_IN_DAY = 86_400n;

export function seconds(whole: bigint, digits = ''): Seconds {
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return { whole, fraction: digits.slice(0, end) };
}

export function addSeconds(left: Seconds, right: Seconds): Seconds {
  const whole = left.whole + right.whole;
  if (left.fraction === '' || right.fraction === '') return { whole, fraction: left.fraction || right.fraction };
  const places = Math.max(left.fraction.length, right.fraction.length);
  const sum = BigInt(left.fraction.padEnd(places, '0')) + BigInt(right.fraction.padEnd(places, '0'));
  const digits = String(sum).padStart(places + 1, '0');
  return seconds(digits.startsWith('1') ? whole + 1n : whole, digits.slice(1));
}

export function negateSeconds({ whole, fraction }: Seconds): Seconds {
  if (fraction === '') return { whole: -whole, fraction };
  const complement = 10n ** BigInt(fraction.length) - BigInt(fraction);
  return { whole: -whole - 1n, fraction: String(complement).padStart(fraction.length, '0') };
}

export function compareSeconds(left: Seconds, right: Seconds): number {
  return compareOrdered(left.whole, right.whole) || compareOrdered(left.fraction, right.fraction);
}

export function keyOfSeconds({ whole, fraction }: Seconds): string {
  return `${whole.toString(16)}.${fraction}`;
}

export function fractionText({ fraction }: Seconds): string {
  return fraction === '' ? '' : `.${fraction}`;
}

/** The remainder that is never negative, for a positive divisor. */
export function floorMod(dividend: bigint, divisor: bigint): bigint {
  const remainder = dividend % divisor;
  return remainder < 0n ? remainder + divisor : remainder;
}

export function floorDiv(dividend: bigint, divisor: bigint): bigint {
  return (dividend - floorMod(dividend, divisor)) / divisor;
}
