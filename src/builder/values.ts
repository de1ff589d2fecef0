/** Literals and references, and their elements. */

import { node, type XmlNode } from '../formats/xml/write.js';
import { isRecord } from '../support/options.js';
import { kindOf } from '../support/text.js';
import { ATTRIBUTE, CATEGORY, TYPE } from '../xacml/names.js';
import type { AttributeValue } from '../xacml/request.js';
import { mistake, oneOf } from './check.js';
import { CATEGORY_NAMES, Reference } from './ref.js';

/** `number` is set for a JavaScript number or bigint, which stands for an integer and a double alike. */
export type Literal = AttributeValue & { readonly number?: number | bigint };
export type Operand = Literal | Reference;

export function isTyped(input: unknown): input is AttributeValue {
  if (!isRecord(input) || Object.keys(input).length !== 2) return false;
  return typeof input.dataType === 'string' && typeof input.text === 'string';
}

export function toOperand(place: string, input: unknown): Operand {
  if (input instanceof Reference) return input;
  if (typeof input === 'string') return { dataType: TYPE.string, text: input };
  if (typeof input === 'boolean') return { dataType: TYPE.boolean, text: String(input) };
  if (typeof input === 'bigint' || (typeof input === 'number' && Number.isFinite(input))) {
    return typeof input === 'bigint' || Number.isInteger(input)
      ? { dataType: TYPE.integer, text: String(BigInt(input)), number: input }
      : { dataType: TYPE.double, text: String(input), number: input };
  }
  if (input instanceof Date && !Number.isNaN(input.getTime())) {
    return { dataType: TYPE.dateTime, text: input.toISOString() };
  }
  if (isTyped(input)) return { dataType: input.dataType, text: input.text };
  const found = typeof input === 'number' || input instanceof Date ? String(input) : kindOf(input);
  throw mistake(place, `expected a string, finite number, boolean, Date, typed() or ref, not ${found}.`);
}

export function literalNode({ dataType, text }: Literal): XmlNode {
  return node('AttributeValue', { DataType: dataType }, text);
}

export function designatorNode(category: string, id: string, dataType: string | undefined, more = {}): XmlNode {
  const attributes = { AttributeId: id, Category: category, DataType: dataType, MustBePresent: 'false' };
  return node('AttributeDesignator', { ...more, ...attributes });
}

/** A reference as plain XACML reads it, where the only elements of the graph are the subject and the resource. */
export function attributeNode(place: string, { kind, owner, id }: Reference, dataType: string | undefined): XmlNode {
  if (kind === 'attribute') return designatorNode(CATEGORY[oneOf(place, owner, CATEGORY_NAMES)], id, dataType);
  return designatorNode(
    CATEGORY[oneOf(place, owner, ['subject', 'resource'])],
    ATTRIBUTE.propertyPrefix + id,
    dataType,
  );
}

/** A guess would read no values of any other type, and a Deny rule would lapse. */
export function typeOf(place: string, { dataType }: Operand): string {
  if (dataType !== undefined) return dataType;
  throw mistake(place, "outside a pattern a ref needs its data type, such as 'string', as its third argument.");
}

export function operandNode(place: string, operand: Operand): XmlNode {
  return operand instanceof Reference ? attributeNode(place, operand, typeOf(place, operand)) : literalNode(operand);
}

export function applyNode(functionId: string, args: readonly XmlNode[]): XmlNode {
  return node('Apply', { FunctionId: functionId }, args);
}

/** Joins terms with "and" or "or", unless there is only one. */
export function joined(functionId: string, terms: readonly XmlNode[]): XmlNode {
  return terms.length === 1 && terms[0] ? terms[0] : applyNode(functionId, terms);
}
