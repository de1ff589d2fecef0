import { CATEGORY, NAMESPACE } from '../../xacml/names.js';
import type { Attribute, AttributeGroup, XacmlRequest } from '../../xacml/request.js';
import { node, writeXml, type XmlNode } from './write.js';

export function writeXmlRequest(request: XacmlRequest): string {
  const { categories, path, references } = request;
  const attributes = {
    xmlns: NAMESPACE.xacml,
    'xmlns:xacml4g': path && NAMESPACE.xacml4g,
    ReturnPolicyIdList: String(request.returnPolicyIdList),
    CombinedDecision: String(request.combinedDecision),
  };
  const content = [
    ...categories.map(groupNode),
    path && node('xacml4g:PathAttributes', {}, path.map(groupNode)),
    references && node('MultiRequests', {}, references.map(referenceNode)),
  ];
  return writeXml(node('Request', attributes, content), 'invalid-request');
}

function referenceNode(ids: readonly string[]): XmlNode {
  const references = ids.map((id) => node('AttributesReference', { ReferenceId: id }));
  return node('RequestReference', {}, references);
}

export function groupNode({ category, id, kind, attributes }: AttributeGroup): XmlNode {
  // XML has no attribute without a value, and leaving one out means the same.
  const content = attributes.filter(({ values }) => values.length > 0).map(attributeNode);
  return node('Attributes', { Category: category, Type: kind && CATEGORY[kind], 'xml:id': id }, content);
}

function attributeNode({ id, issuer, includeInResult, values }: Attribute): XmlNode {
  return node(
    'Attribute',
    { AttributeId: id, Issuer: issuer, IncludeInResult: String(includeInResult) },
    values.map(({ dataType, text }) => node('AttributeValue', { DataType: dataType }, text)),
  );
}
