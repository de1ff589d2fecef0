/** Writes a generated policy as XACML4G XML, without the product's own writers. */

const SCHEMA = 'http://www.w3.org/2001/XMLSchema#';
const SUBJECT = 'urn:oasis:names:tc:xacml:1.0:subject-category:access-subject';
const RESOURCE = 'urn:oasis:names:tc:xacml:3.0:attribute-category:resource';
const ENVIRONMENT = 'urn:oasis:names:tc:xacml:3.0:attribute-category:environment';

export function tag(name, attributes = {}, ...children) {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [` ${key}="${value}"`],
  );
  return `<${name}${written.join('')}>${children.flat(3).filter(Boolean).join('')}</${name}>`;
}

function anyOfXml(anyOf, kind) {
  const matchXml = ({ name, test, value }) =>
    tag(
      'Match',
      { MatchId: `urn:oasis:names:tc:xacml:${test === 'string-starts-with' ? '3.0' : '1.0'}:function:${test}` },
      tag('AttributeValue', {}, String(value)),
      tag('AttributeDesignator', { AttributeId: name, Category: `xacml4g:1.0:path-category:${kind}` }),
    );
  return (
    anyOf &&
    tag(
      'AnyOf',
      {},
      anyOf.map((allOf) => tag('AllOf', {}, allOf.map(matchXml))),
    )
  );
}

function operandXml({ element, name, attribute, text, type }) {
  if (attribute) return tag('AttributeDesignator', { AttributeId: attribute, Category: ENVIRONMENT });
  if (!element) return tag('AttributeValue', { DataType: type && SCHEMA + type }, text);
  const [kind, field] = element.startsWith('v') ? ['vertex', 'VertexId'] : ['edge', 'EdgeId'];
  return tag('AttributeDesignator', {
    AttributeId: name,
    Category: `xacml4g:1.0:path-category:${kind}`,
    [field]: element,
  });
}

function conditionXml({ operator, terms, left, right }) {
  return tag(
    'Apply',
    { FunctionId: `xacml4g:1.0:function:${operator}` },
    terms?.map(conditionXml) ?? [left, right].map(operandXml),
  );
}

function ruleXml(effect, { vertices, edges, subject, resource, condition, requestPath }) {
  const category = (cell) => (cell === subject ? SUBJECT : cell === resource ? RESOURCE : undefined);
  const vertexXml = (index) =>
    tag(
      'g:Vertex',
      { VertexId: `v${index}`, Label: vertices[index].label, Category: category(2 * index) },
      anyOfXml(vertices[index].anyOf, 'vertex'),
    );
  const pathXml = (index) => {
    const { type, direction, lengths, anyOf } = edges[index];
    const attributes = {
      EdgeId: `e${index}`,
      Type: type,
      Direction: direction,
      Category: category(2 * index + 1),
      ...lengths,
    };
    const rest = index + 1 < edges.length ? pathXml(index + 1) : vertexXml(index + 1);
    return tag('g:Path', {}, vertexXml(index), tag('g:Edge', attributes, anyOfXml(anyOf, 'edge')), rest);
  };
  const oneEnded = (subject === undefined) !== (resource === undefined);
  return tag(
    'Rule',
    { RuleId: effect.toLowerCase(), Effect: effect },
    tag(
      'g:Pattern',
      { PatternId: 'generated', RequestPath: requestPath, OneEnded: oneEnded ? 'true' : undefined },
      pathXml(0),
    ),
    condition && tag('g:PatternCondition', {}, conditionXml(condition)),
  );
}

export function policyXml({ meta, permit, deny }) {
  const entities = (group, name, names) =>
    tag(
      group,
      {},
      names.map((each) => tag(name, {}, each)),
    );
  return tag(
    'Policy',
    {
      xmlns: 'urn:oasis:names:tc:xacml:3.0:core:schema:wd-17',
      'xmlns:g': 'urn:xacml4g:1.0',
      PolicyId: 'generated',
      RuleCombiningAlgId: 'urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides',
    },
    meta &&
      tag(
        'g:Meta',
        {},
        entities('g:Vertices', 'g:VertexEntity', meta.labels),
        entities('g:Edges', 'g:EdgeEntity', meta.types),
      ),
    ruleXml('Permit', permit),
    deny && ruleXml('Deny', deny),
  );
}
