/** What a function is to the compiler, and the helpers that define the standard ones. */

import type { DataType } from '../data-types/data-type.js';
import type { Evaluator } from '../evaluation.js';

/** The static type of an expression. `Value` is what it evaluates to. */
export interface ValueType<Value = unknown> {
  readonly dataType: DataType;
  readonly bag: boolean;
  /** Never set: it only carries `Value`. */
  readonly value?: Value;
}

export interface FirstOrderFunction {
  readonly kind: 'first-order';
  readonly id: string;
  readonly parameters: readonly ValueType[];
  /** The type of any number of further arguments. */
  readonly rest?: ValueType;
  readonly returns: ValueType;
  /** Set on an application's function, which never runs at load. */
  readonly custom?: 'pure' | 'impure';
  /** Set on a data type's equality, which can be answered from keys. */
  readonly isEquality?: boolean;
  apply(args: readonly unknown[]): unknown;
  /** `apply` for one argument, without the array. */
  single?(only: unknown): unknown;
  /** `apply` for two arguments, without the array. */
  pair?(first: unknown, second: unknown): unknown;
  /** Does once the work that needs only the first argument. Throws `Indeterminate` if that argument is faulty. */
  bindFirst?(first: unknown): (second: unknown) => unknown;
  /** For a function that may leave arguments unevaluated. */
  lazy?<Context>(args: readonly Evaluator<Context>[]): Evaluator<Context>;
}

export type Call = (args: readonly unknown[]) => unknown;

/** Takes a function, and then values or bags of values for that function's parameters. */
export interface HigherOrderFunction {
  readonly kind: 'higher-order';
  readonly id: string;
  /** Which of the arguments after the function are bags: exactly one, both of two, or any. */
  readonly bags: 'one' | 'both' | 'any';
  /** Whether it gives the bag of the function's results. Otherwise both give a boolean. */
  readonly maps: boolean;
  /** `bagsAt` lists the positions of the bags. */
  over(inner: FirstOrderFunction, bagsAt: readonly number[]): Call;
}

export type XacmlFunction = FirstOrderFunction | HigherOrderFunction;

export const V1 = 'urn:oasis:names:tc:xacml:1.0:function:';
export const V2 = 'urn:oasis:names:tc:xacml:2.0:function:';
export const V3 = 'urn:oasis:names:tc:xacml:3.0:function:';

export function one<Value>(dataType: DataType<Value>): ValueType<Value> {
  return { dataType, bag: false };
}

export function bagOf<Value>(dataType: DataType<Value>): ValueType<readonly Value[]> {
  return { dataType, bag: true };
}

export function parameterAt(fn: FirstOrderFunction, index: number): ValueType | undefined {
  return fn.parameters[index] ?? fn.rest;
}

export function fixed<Args extends unknown[], Result>(
  id: string,
  parameters: { readonly [Index in keyof Args]: ValueType<Args[Index]> },
  returns: ValueType<Result>,
  body: (...args: NoInfer<Args>) => NoInfer<Result>,
): FirstOrderFunction {
  const call = body as (...args: unknown[]) => unknown;
  const single = parameters.length === 1 ? call : undefined;
  const pair = parameters.length === 2 ? call : undefined;
  return { kind: 'first-order', id, parameters, returns, apply: (args) => call(...args), single, pair };
}

/** Takes `least` or more arguments of one type. */
export function variadic<Value, Result>(
  id: string,
  least: number,
  rest: ValueType<Value>,
  returns: ValueType<Result>,
  body: (args: readonly Value[]) => NoInfer<Result>,
): FirstOrderFunction {
  return { kind: 'first-order', id, parameters: Array(least).fill(rest), rest, returns, apply: body as Call };
}

/** The function under its own identifier, and under the same name from another version of the standard. */
export function alsoUnder<Defined extends XacmlFunction>(prefix: string, fn: Defined): Defined[] {
  return [fn, { ...fn, id: prefix + shortName(fn.id) }];
}

export function shortName(id: string): string {
  return id.slice(Math.max(id.lastIndexOf(':'), id.lastIndexOf('#')) + 1);
}
