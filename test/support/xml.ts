/** Short ways to write small policies in tests. */

export const SUBJECT = 'urn:oasis:names:tc:xacml:1.0:subject-category:access-subject';
export const RESOURCE = 'urn:oasis:names:tc:xacml:3.0:attribute-category:resource';
export const ACTION = 'urn:oasis:names:tc:xacml:3.0:attribute-category:action';
export const ENVIRONMENT = 'urn:oasis:names:tc:xacml:3.0:attribute-category:environment';
export const SUBJECT_ID = 'urn:oasis:names:tc:xacml:1.0:subject:subject-id';
export const RESOURCE_ID = 'urn:oasis:names:tc:xacml:1.0:resource:resource-id';
export const ACTION_ID = 'urn:oasis:names:tc:xacml:1.0:action:action-id';

const algorithmId = (combined, name) =>
  `urn:oasis:names:tc:xacml:${/applicable/.test(name) ? '1.0' : '3.0'}:${combined}-combining-algorithm:${name}`;

export const policy = (body, { id = 'p', algorithm = 'deny-overrides' } = {}) =>
  `<Policy PolicyId="${id}" RuleCombiningAlgId="${algorithmId('rule', algorithm)}">${body}</Policy>`;

export const policySet = (body, { id = 's', algorithm = 'deny-overrides' } = {}) =>
  `<PolicySet PolicySetId="${id}" PolicyCombiningAlgId="${algorithmId('policy', algorithm)}">${body}</PolicySet>`;

export const rule = (effect, body = '', id = effect.toLowerCase()) =>
  `<Rule RuleId="${id}" Effect="${effect}">${body}</Rule>`;

export const meta = (labels, types) => {
  const list = (name, items) => items.map((item) => `<xacml4g:${name}>${item}</xacml4g:${name}>`).join('');
  return `<xacml4g:Meta><xacml4g:Vertices>${list('VertexEntity', labels)}</xacml4g:Vertices>
    <xacml4g:Edges>${list('EdgeEntity', types)}</xacml4g:Edges></xacml4g:Meta>`;
};

export const match = (category, attributeId, value, { test = 'string-equal', more = '' } = {}) =>
  `<Match MatchId="urn:oasis:names:tc:xacml:1.0:function:${test}"><AttributeValue>${value}</AttributeValue>
    <AttributeDesignator Category="${category}" AttributeId="${attributeId}" ${more}/></Match>`;

/** Each argument is an `AnyOf`: one match, or a list of alternatives. */
export const target = (...anyOfs) => {
  const anyOf = (allOfs) =>
    `<AnyOf>${[allOfs]
      .flat()
      .map((each) => `<AllOf>${each}</AllOf>`)
      .join('')}</AnyOf>`;
  return `<Target>${anyOfs.map(anyOf).join('')}</Target>`;
};

/** Takes the attributes of a vertex, an edge, a vertex and so on. */
export function pattern(elements, attributes = '') {
  const path = ([vertex, edge, ...rest]) => {
    const tail = rest.length > 1 ? path(rest) : `<xacml4g:Vertex ${rest[0]}/>`;
    return `<xacml4g:Path><xacml4g:Vertex ${vertex}/><xacml4g:Edge ${edge}/>${tail}</xacml4g:Path>`;
  };
  return `<xacml4g:Pattern PatternId="route" ${attributes}>${path(elements)}</xacml4g:Pattern>`;
}

export const apply = (name, ...args) => `<Apply FunctionId="xacml4g:1.0:function:${name}">${args.join('')}</Apply>`;
export const patternCondition = (body) => `<xacml4g:PatternCondition>${body}</xacml4g:PatternCondition>`;
export const value = (text) => `<AttributeValue>${text}</AttributeValue>`;
export const edgeProperty = (edgeId, name) => `<AttributeDesignator EdgeId="${edgeId}" AttributeId="${name}"/>`;

export const obligation = (id, effect = 'Permit') =>
  `<ObligationExpressions><ObligationExpression ObligationId="${id}" FulfillOn="${effect}"/></ObligationExpressions>`;
