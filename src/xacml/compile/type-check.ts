/** Static checks of arguments, and the words for what is wrong with them. */

import type { Report, SourcePosition } from '../../support/errors.js';
import { quote } from '../../support/text.js';
import { type FirstOrderFunction, shortName, type ValueType, type XacmlFunction } from '../functions/function.js';
import type { Compiled, CompiledValue } from './compiled.js';

export function nameOf({ id }: XacmlFunction): string {
  return quote(id.startsWith('urn:oasis:') ? shortName(id) : id);
}

export function describeType({ dataType, bag }: ValueType): string {
  return bag ? `a bag of ${dataType.name}` : `a single ${dataType.name}`;
}

function mend(found: ValueType, wanted: ValueType): string {
  const { name } = found.dataType;
  if (found.dataType !== wanted.dataType) return `Change its DataType, convert it, or use a function for ${name}.`;
  return found.bag ? `Wrap it in ${name}-one-and-only, or test each value with any-of.` : `Wrap it in ${name}-bag.`;
}

/** `what` is the subject of the sentence, as in "A Condition". */
export function checkType(
  what: string,
  found: ValueType,
  wanted: ValueType,
  at: SourcePosition,
  report: Report,
): boolean {
  if (found.dataType === wanted.dataType && found.bag === wanted.bag) return true;
  const message = `${what} must be ${describeType(wanted)}, but it is ${describeType(found)}.`;
  report({ message, at, hint: mend(found, wanted) });
  return false;
}

export function asValue<Context>(
  what: string,
  compiled: Compiled<Context>,
  at: SourcePosition,
  report: Report,
): CompiledValue<Context> | undefined {
  if (compiled?.kind !== 'function') return compiled;
  report({ message: `${what} must be a value, but it is a Function.`, at, hint: 'Call a function with Apply.' });
  return undefined;
}

export function checkCount(fn: FirstOrderFunction, count: number, at: SourcePosition, report: Report): boolean {
  const least = fn.parameters.length;
  if (count === least || (count > least && fn.rest)) return true;
  const takes = `${fn.rest ? 'at least ' : ''}${least} argument${least === 1 ? '' : 's'}`;
  const hint = least === 0 ? undefined : `It needs ${fn.parameters.map(describeType).join(', then ')}.`;
  report({ message: `Function ${nameOf(fn)} takes ${takes}, but gets ${count}.`, at, hint });
  return false;
}

/** Checks a function that a `Match` or a higher-order function applies to `count` single values. */
export function asItemFunction(
  user: string,
  fn: XacmlFunction,
  { count, predicate }: { readonly count: number; readonly predicate: boolean },
  at: SourcePosition,
  report: Report,
): FirstOrderFunction | undefined {
  const refuse = (reason: string, hint: string): undefined => {
    report({ message: `${user} cannot apply ${nameOf(fn)}, which ${reason}.`, at, hint });
  };
  const onSingles = 'Name a function on single values.';
  if (fn.kind === 'higher-order') return refuse('takes a function', onSingles);
  if (fn.rest?.bag || fn.parameters.some((parameter) => parameter.bag)) return refuse('takes a bag', onSingles);
  if (fn.returns.bag || (predicate && fn.returns.dataType.name !== 'boolean')) {
    return refuse(
      `gives ${describeType(fn.returns)}`,
      `Name one that gives a single ${predicate ? 'boolean' : 'value'}.`,
    );
  }
  return checkCount(fn, count, at, report) ? fn : undefined;
}
