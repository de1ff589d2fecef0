/** Neo4j has 64-bit integers and doubles, while policies and requests have integers of any size. */

export function fitsInteger(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

/** The nearest double at or above (`1`), or at or below (`-1`), an integer that does not fit in 64 bits. */
export function doubleBeside(value: bigint, side: 1 | -1): number {
  const nearest = Number(value);
  if (side === 1 ? nearest >= value : nearest <= value) return nearest;
  const double = Float64Array.of(nearest);
  const bits = new BigInt64Array(double.buffer);
  bits[0] = (bits[0] as bigint) + BigInt(side * Math.sign(nearest));
  return double[0] as number;
}
