/** A rule's `Condition`, on the request's attributes. */

import { node, type XmlNode } from '../formats/xml/write.js';
import { V1, V3 } from '../xacml/functions/function.js';
import { ATTRIBUTE, TYPE } from '../xacml/names.js';
import { inside, list, oneOf, someEntries } from './check.js';
import { functionFor, readingsOf } from './comparison.js';
import { type AttributeTest, OPERATORS, readCategory } from './filter.js';
import { CATEGORY_NAMES, Reference } from './ref.js';
import { applyNode, attributeNode, joined, literalNode, type Operand, operandNode, typeOf } from './values.js';

const AND = `${V1}and`;
const OR = `${V1}or`;
const NOT = `${V1}not`;

export function conditionNode(place: string, condition: unknown): XmlNode {
  const terms = someEntries(place, condition).flatMap(([key, input]) => {
    const here = inside(place, oneOf(place, key, [...CATEGORY_NAMES, 'and', 'or', 'not']));
    if (key === 'not') return applyNode(NOT, [conditionNode(here, input)]);
    if (key !== 'and' && key !== 'or') return readCategory(place, key, input).map(testNode);
    const inner = list(here, input).map((each, index) => conditionNode(`${here}[${index}]`, each));
    return joined(V1 + key, inner);
  });
  return joined(AND, terms);
}

function testNode(test: AttributeTest): XmlNode {
  const comparisons = test.values.flatMap((value) => readingsOf(test, value)).map((each) => comparisonNode(test, each));
  const any = joined(OR, comparisons);
  if (test.operator !== 'notEqual') return any;
  const references = test.values.filter((value) => value instanceof Reference);
  const types = new Set(test.values.flatMap((value) => typesOf(test, value)));
  const own = [...types].map((dataType) => presenceNode(test.place, test.attribute, dataType));
  const others = references.map((each) => presenceNode(test.place, each, typeOf(test.place, each)));
  return applyNode(AND, [joined(OR, own), ...others, applyNode(NOT, [any])]);
}

/** The types in which the attribute counts as present. */
function typesOf({ id, place }: AttributeTest, value: Operand): string[] {
  if (value instanceof Reference || value.number === undefined) return [typeOf(place, value)];
  return id.startsWith(ATTRIBUTE.propertyPrefix) ? [TYPE.double] : [TYPE.integer, TYPE.double];
}

function comparisonNode({ place, operator, attribute }: AttributeTest, value: Operand): XmlNode {
  const dataType = typeOf(place, value);
  return applyNode(V3 + (value instanceof Reference ? 'any-of-any' : 'any-of'), [
    node('Function', { FunctionId: functionFor(place, dataType, OPERATORS[operator].standard) }),
    operandNode(place, value),
    attributeNode(place, attribute, dataType),
  ]);
}

function presenceNode(place: string, reference: Reference, dataType: string): XmlNode {
  const size = applyNode(functionFor(place, dataType, 'bag-size'), [attributeNode(place, reference, dataType)]);
  return applyNode(`${V1}integer-greater-than`, [size, literalNode({ dataType: TYPE.integer, text: '0' })]);
}
