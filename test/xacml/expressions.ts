/** Writes XACML expressions briefly, and evaluates them through a PDP. */

import { createPdp } from '../../src/index.js';
import { STANDARD_FUNCTIONS } from '../../src/xacml/functions/index.js';
import { TYPE } from '../../src/xacml/names.js';
import { policy, rule, SUBJECT } from '../support/xml.js';

const idOf = (name) => [...STANDARD_FUNCTIONS.keys()].find((id) => id.endsWith(`:${name}`)) ?? name;

export const literal = (type, text) => `<AttributeValue DataType="${TYPE[type]}">${text}</AttributeValue>`;
export const named = (name) => `<Function FunctionId="${idOf(name)}"/>`;
export const variable = (id) => `<VariableReference VariableId="${id}"/>`;
export const define = (id, body) => `<VariableDefinition VariableId="${id}">${body}</VariableDefinition>`;
export const permitIf = (expression, id) => rule('Permit', `<Condition>${expression}</Condition>`, id);

export const designator = (id, type = 'string', more = '', category = SUBJECT) =>
  `<AttributeDesignator Category="${category}" AttributeId="${id}" DataType="${TYPE[type]}" ${more}/>`;

/** An argument that is not an element is a literal of the type that the function expects. */
export function call(name, ...args) {
  const element = (arg) => (String(arg).startsWith('<') ? arg : `<AttributeValue>${arg}</AttributeValue>`);
  return `<Apply FunctionId="${idOf(name)}">${args.map(element).join('')}</Apply>`;
}

export const FAILING = call('boolean-one-and-only', designator('absent', 'boolean'));

export const pdpOf = (xml, options = {}) =>
  createPdp({ policies: [xml].flat().map((text, index) => ({ xml: text, name: `${index}.xml` })), ...options });

/** The text of the expression's values joined by spaces, or the last word of its status. */
export async function outcomeOf(expression, options = {}, request = {}) {
  const obligation = `<ObligationExpressions><ObligationExpression ObligationId="o" FulfillOn="Permit">
    <AttributeAssignmentExpression AttributeId="a">${expression}</AttributeAssignmentExpression>
    </ObligationExpression></ObligationExpressions>`;
  const pdp = await pdpOf(policy(rule('Permit', obligation)), options);
  const { obligations, status } = await pdp.decide(request);
  return obligations[0]?.assignments.map(({ text }) => text).join(' ') ?? status.code.split(':').at(-1);
}
