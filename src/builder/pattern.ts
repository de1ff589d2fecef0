/** A rule's `Pattern`. */

import { node, type XmlNode } from '../formats/xml/write.js';
import { CATEGORY, TYPE } from '../xacml/names.js';
import { anyOfNode, isMatchable } from './comparison.js';
import type { Test } from './filter.js';
import { AND, PatternConditionWriter } from './pattern-condition.js';
import type { Step } from './steps.js';
import { designatorNode, joined, type Literal } from './values.js';

/** The `Pattern` and, if it needs one, the `PatternCondition`. `conditions` are the arguments of `where`. */
export function patternNodes(
  place: string,
  attributes: XmlNode['attributes'],
  steps: readonly Step[],
  conditions: readonly unknown[],
): XmlNode[] {
  const writer = new PatternConditionWriter(steps);
  const terms = [
    ...steps.flatMap((step) => step.tests.filter((test) => !fitsMatch(test)).map((test) => writer.test(step, test))),
    ...conditions.flatMap((condition) => writer.terms(`${place}.where()`, condition)),
  ];
  const elements = steps.map((step) => stepNode(step, step.name ?? writer.ids.get(step)));
  const pattern = node('xacml4g:Pattern', attributes, [nest(elements)]);
  return terms.length > 0 ? [pattern, node('xacml4g:PatternCondition', {}, [joined(AND, terms)])] : [pattern];
}

/** Only a pattern condition reads an ISO 8601 string as an instant, and graph files hold their dates so. */
function fitsMatch(test: Test): test is Test & { values: readonly Literal[] } {
  return isMatchable(test) && test.values.every(({ dataType }) => dataType !== TYPE.dateTime);
}

function nest(elements: readonly XmlNode[]): XmlNode | undefined {
  return elements.length === 1
    ? elements[0]
    : node('xacml4g:Path', {}, [...elements.slice(0, 2), nest(elements.slice(2))]);
}

function stepNode({ kind, label, tests, role, direction, hops }: Step, id: string | undefined): XmlNode {
  const Category = role && CATEGORY[role];
  const anyOfs = tests
    .filter(fitsMatch)
    .map((test) => anyOfNode(test, test.values, (dataType) => designatorNode(CATEGORY[kind], test.id, dataType)));
  return kind === 'vertex'
    ? node('xacml4g:Vertex', { VertexId: id, Label: label, Category }, anyOfs)
    : node('xacml4g:Edge', { EdgeId: id, Type: label, Direction: direction, ...lengthsOf(hops), Category }, anyOfs);
}

function lengthsOf(hops: Step['hops']): XmlNode['attributes'] {
  if (!hops) return {};
  const { min, max } = hops;
  if (min === max) return { Length: String(min) };
  return { MinLength: String(min), MaxLength: Number.isFinite(max) ? String(max) : undefined };
}
