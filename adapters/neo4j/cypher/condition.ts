import type { Condition, Operand, Pattern, Slot } from '../../../src/pattern/model.js';
import type { Scalar } from '../../../src/pattern/values.js';
import { DocumentError, type Problem } from '../../../src/support/errors.js';
import { quote } from '../../../src/support/text.js';
import { comparison, type Side } from './comparison.js';
import type { Statement } from './statement.js';

export interface ConditionContext {
  readonly statement: Statement;
  /** The items of each request attribute. */
  readonly attributes: readonly (readonly Scalar[])[];
  variable(slot: Slot): string;
}

export function conditionTest(condition: Condition, context: ConditionContext): string {
  if (condition.kind === 'function') throw new DocumentError('invalid-policy', untranslatable(condition));
  if (condition.kind === 'compare') {
    const { operator, left, right } = condition;
    return comparison(operator, side(left, context), side(right, context), context.statement);
  }
  if (condition.terms.length === 0) return String(condition.kind === 'and');
  const terms = condition.terms.map((term) => conditionTest(term, context));
  return terms.length === 1 ? terms.join('') : `(${terms.join(` ${condition.kind.toUpperCase()} `)})`;
}

function side(operand: Operand, { statement, attributes, variable }: ConditionContext): Side {
  if (operand.kind === 'literal') return operand;
  if (operand.kind === 'parameter') return { items: attributes[operand.index] ?? [] };
  const { slot, name, asInstant } = operand;
  return { value: statement.property(variable(slot), slot.kind, name), asInstant };
}

function untranslatable(condition: Condition): Problem[] {
  if (condition.kind === 'compare') return [];
  if (condition.kind !== 'function') return condition.terms.flatMap(untranslatable);
  return [
    {
      message: `Cypher has nothing that means the same as the function ${quote(condition.functionId)}.`,
      at: condition.at,
      hint: 'Use a comparison, move the test into the Condition of the rule, or decide on a subset in memory.',
    },
  ];
}

/** Refuses, all at once, the functions that cannot be put into Cypher. */
export function assertTranslatable(patterns: readonly Pattern[]): void {
  const problems = patterns.flatMap(({ parts }) => parts.flatMap(({ condition }) => untranslatable(condition)));
  if (problems.length > 0) throw new DocumentError('invalid-policy', problems);
}
