/** A rule's `PatternCondition`. */

import type { XmlNode } from '../formats/xml/write.js';
import { CATEGORY, PATTERN_FUNCTION_PREFIX } from '../xacml/names.js';
import { inside, list, mistake, oneOf, someEntries } from './check.js';
import { OPERATORS, readAttributeFilters, readFilter, type Test } from './filter.js';
import { Reference } from './ref.js';
import type { Step } from './steps.js';
import { applyNode, attributeNode, designatorNode, joined, literalNode, type Operand } from './values.js';

export const AND = `${PATTERN_FUNCTION_PREFIX}and`;
const OR = `${PATTERN_FUNCTION_PREFIX}or`;

export const KEYWORDS = ['and', 'or', 'attributes'];

export class PatternConditionWriter {
  /** The `VertexId` or `EdgeId` of each element that has been referred to. */
  readonly ids = new Map<Step, string>();
  private readonly steps: readonly Step[];

  constructor(steps: readonly Step[]) {
    this.steps = steps;
  }

  /** The terms of one call of `where`, which must all hold. */
  terms(place: string, condition: unknown): XmlNode[] {
    return someEntries(place, condition).flatMap(([key, input]) => {
      const here = inside(place, key);
      if (key === 'attributes') {
        return readAttributeFilters(here, input).map((test) => this.compare(test, this.operand(here, test.attribute)));
      }
      if (key === 'and' || key === 'or') {
        const inner = list(here, input).map((each, index) => joined(AND, this.terms(`${here}[${index}]`, each)));
        return applyNode(PATTERN_FUNCTION_PREFIX + key, inner);
      }
      const step = this.find(place, key, KEYWORDS);
      return readFilter(here, input).map((test) => this.test(step, test));
    });
  }

  test(step: Step, test: Test): XmlNode {
    return this.compare(test, this.property(step, test.id));
  }

  private compare({ place, operator, values }: Test, left: XmlNode): XmlNode {
    const { pattern } = OPERATORS[operator];
    if (!pattern) throw mistake(place, "in a pattern it takes only a literal, in the element's own filter.");
    const each = values.map((value) =>
      applyNode(PATTERN_FUNCTION_PREFIX + pattern, [left, this.operand(place, value)]),
    );
    return joined(operator === 'notEqual' ? AND : OR, each);
  }

  private operand(place: string, value: Operand): XmlNode {
    if (!(value instanceof Reference)) return literalNode(value);
    if (value.kind === 'attribute') return attributeNode(place, value, value.dataType);
    return this.property(this.find(place, value.owner), value.id);
  }

  private property(step: Step, property: string): XmlNode {
    const id = step.name ?? step.role ?? `#${this.steps.indexOf(step) + 1}`;
    this.ids.set(step, id);
    const naming = step.kind === 'vertex' ? { VertexId: id } : { EdgeId: id };
    return designatorNode(CATEGORY[step.kind], property, undefined, naming);
  }

  private find(place: string, wanted: string, alsoKnown: readonly string[] = []): Step {
    const namesOf = ({ name, role }: Step): string[] => [name, role].filter((each) => each !== undefined);
    oneOf(place, wanted, [...this.steps.flatMap(namesOf), ...alsoKnown]);
    return this.steps.find((step) => namesOf(step).includes(wanted)) as Step;
  }
}
