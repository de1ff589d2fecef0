import type { AssignmentExpression, DirectiveExpression, Effect } from '../../xacml/policy.js';
import type { Element } from './element.js';
import { readSoleExpression } from './read-expression.js';

export const DIRECTIVE_NAMES = [
  { kind: 'obligation', name: 'ObligationExpression', id: 'ObligationId', effect: 'FulfillOn' },
  { kind: 'advice', name: 'AdviceExpression', id: 'AdviceId', effect: 'AppliesTo' },
] as const;

/** The obligation and advice expressions of a rule, policy or policy set. */
export function readDirectives(parent: Element): DirectiveExpression[] {
  return DIRECTIVE_NAMES.flatMap(({ kind, name, id, effect }) => {
    const list = parent.one(`${name}s`)?.expect({ children: [name] });
    return (list?.children ?? []).map((element) => {
      element.expect({ attributes: [id, effect], children: ['AttributeAssignmentExpression'] });
      return {
        kind,
        id: element.required(id),
        effect: readEffect(element, effect),
        assignments: element.children.map(readAssignment),
        at: element.at,
      };
    });
  });
}

export function readEffect(element: Element, name: string): Effect {
  return (element.required(name) && element.choice<Effect>(name, ['Permit', 'Deny'])) || 'Deny';
}

function readAssignment(element: Element): AssignmentExpression {
  return {
    expression: readSoleExpression(element, 'policy', ['AttributeId', 'Category', 'Issuer']),
    attributeId: element.required('AttributeId'),
    category: element.token('Category'),
    issuer: element.attribute('Issuer'),
    at: element.at,
  };
}
