/** Turns the `AnyOf`s of a vertex or an edge into conditions on its properties. */

import type { Report } from '../support/errors.js';
import { quote } from '../support/text.js';
import { compileMatchTest } from '../xacml/compile/index.js';
import { type FunctionLibrary, STANDARD_FUNCTIONS } from '../xacml/functions/index.js';
import { ATTRIBUTE, CATEGORY } from '../xacml/names.js';
import type { AnyOf, Designator, Effect, Match } from '../xacml/policy.js';
import type { Condition, Operand, Slot } from './model.js';
import { fromScalar, SCALAR_TYPES, SCALAR_TYPES_HINT, toScalar } from './scalars.js';
import type { Operator } from './values.js';

export interface PatternSetting {
  readonly effect: Effect;
  readonly functions: FunctionLibrary;
  readonly report: Report;
}

/** Stands in for a condition whose fault has been reported. */
export const NEVER: Condition = { kind: 'or', terms: [] };

const COMPARISON = /:function:(?:string|boolean|integer|double|dateTime)-(equal|(?:greater|less)-than(?:-or-equal)?)$/;
const STRING_TEST = /:function:(string-(?:equal-ignore-case|contains|starts-with|ends-with))$/;
const ELEMENT_CATEGORIES: readonly string[] = ['', CATEGORY.vertex, CATEGORY.edge, CATEGORY.subject, CATEGORY.resource];

export function checkAnyOf(anyOf: AnyOf, slot: Slot, setting: PatternSetting): Condition {
  const terms = anyOf.map(
    (allOf): Condition => ({ kind: 'and', terms: allOf.map((match) => checkMatch(match, slot, setting)) }),
  );
  return { kind: 'or', terms };
}

function checkMatch(match: Match, slot: Slot, setting: PatternSetting): Condition {
  const { functionId, designator, at } = match;
  checkPropertyDesignator(designator, setting);
  const compiled = compileMatchTest(match, setting.functions, setting.report);
  if (!compiled) return NEVER;
  if (!SCALAR_TYPES.includes(compiled.dataType)) {
    setting.report({
      message: `No property can be of the type that ${quote(functionId)} tests.`,
      hint: SCALAR_TYPES_HINT,
      at,
    });
    return NEVER;
  }
  const name = designator.attributeId;
  const standard = STANDARD_FUNCTIONS.has(functionId) ? functionId : '';
  const comparison = COMPARISON.exec(standard)?.[1];
  const operator = (comparison ?? STRING_TEST.exec(standard)?.[1]) as Operator | undefined;
  if (operator) {
    const literal: Operand = { kind: 'literal', items: [toScalar(compiled.literalType, compiled.literal)] };
    const property: Operand = { kind: 'property', slot, name, asInstant: false };
    // XACML's string tests take the part first, and a pattern's the whole.
    const [left, right] = comparison ? [literal, property] : [property, literal];
    return { kind: 'compare', operator, left, right };
  }
  return {
    kind: 'function',
    functionId,
    slot,
    name,
    at,
    impure: compiled.impure,
    test(item) {
      const value = fromScalar(compiled.dataType, item);
      return value !== undefined && compiled.test(value);
    },
  };
}

/** Reports what would make a designator of a property mean less than it says. */
export function checkPropertyDesignator(designator: Designator, { effect, report }: PatternSetting): void {
  const { attributeId, category, at } = designator;
  if (!ELEMENT_CATEGORIES.includes(category)) {
    report({
      message: `${quote(category)} is no category of a pattern's element.`,
      hint: `Use "${CATEGORY.vertex}" or "${CATEGORY.edge}".`,
      at,
    });
  }
  if (
    attributeId.startsWith('xacml4g:1.0:') ||
    attributeId === ATTRIBUTE.subjectId ||
    attributeId === ATTRIBUTE.resourceId
  ) {
    report({
      message: `In a pattern, ${quote(attributeId)} would be read as the name of a property.`,
      hint: 'Give the bare property name, or use Label or Type.',
      at,
    });
  }
  if (designator.issuer !== undefined)
    report({ message: 'A property of the graph has no Issuer.', hint: 'Remove it.', at });
  if (designator.mustBePresent && effect === 'Deny') {
    const message =
      'An element that lacks a property does not match, so MustBePresent="true" would not protect this Deny rule.';
    report({ message, hint: 'Set it to "false", or require the property in a Condition.', at });
  }
}
