import { didYouMean } from '../../support/suggest.js';
import { quote } from '../../support/text.js';
import { CATEGORY } from '../../xacml/names.js';
import type { Attribute, AttributeGroup, XacmlRequest } from '../../xacml/request.js';
import { GROUP_TYPES, kindOfType } from '../vocabulary.js';
import type { Members } from './members.js';
import { readValues } from './values.js';

const SUBJECTS = 'urn:oasis:names:tc:xacml:1.0:subject-category:';

/** Each is a member of a request, and may stand for its category in a `CategoryId`. */
const SHORTHANDS = new Map([
  ['AccessSubject', CATEGORY.subject],
  ['Action', CATEGORY.action],
  ['Resource', CATEGORY.resource],
  ['Environment', CATEGORY.environment],
  ['RecipientSubject', `${SUBJECTS}recipient-subject`],
  ['IntermediarySubject', `${SUBJECTS}intermediary-subject`],
  ['Codebase', `${SUBJECTS}codebase`],
  ['CodeBase', `${SUBJECTS}codebase`],
  ['RequestingMachine', `${SUBJECTS}requesting-machine`],
]);

const GROUP_MEMBERS = ['Category', ...SHORTHANDS.keys(), 'ActionAttributes'];
const OTHER_MEMBERS = ['PathAttributes', 'MultiRequests', 'ReturnPolicyIdList', 'CombinedDecision', 'XPathVersion'];

export function readJsonRequest(message: Members): XacmlRequest {
  const request = message.expect('Request').one('Request') ?? message.missing('Request');
  request.expect(...GROUP_MEMBERS, ...OTHER_MEMBERS);
  const path = request.get('PathAttributes');
  if (path !== undefined && !Array.isArray(path)) {
    request.mistyped('PathAttributes', path, 'an array of category objects, in the order of the path');
  }
  return {
    returnPolicyIdList: request.flag('ReturnPolicyIdList'),
    combinedDecision: request.flag('CombinedDecision'),
    categories: request.names
      .filter((name) => GROUP_MEMBERS.includes(name))
      .flatMap((name) => request.all(name).map(readGroup)),
    path: path === undefined ? undefined : request.all('PathAttributes').map(readGroup),
    references: request.one('MultiRequests')?.expect('RequestReference').some('RequestReference').map(readReference),
  };
}

function readReference(reference: Members): string[] {
  const ids = reference.expect('ReferenceId').list('ReferenceId');
  if (ids.length === 0) reference.missing('ReferenceId');
  return ids.map((id) => (typeof id === 'string' ? id.trim() : reference.mistyped('ReferenceId', id, 'strings')));
}

export function readGroup(group: Members): AttributeGroup {
  group.expect('CategoryId', 'Id', 'Type', 'Attribute', 'Content');
  const implied = SHORTHANDS.get(group.name);
  const category = readCategory(group, 'CategoryId') ?? implied ?? group.missing('CategoryId');
  if (implied && category !== implied) {
    group.fail(`${group.name} cannot have the CategoryId ${quote(category)}.`, 'Remove it, or move this to Category.');
  }
  return {
    category,
    id: group.token('Id'),
    kind: kindOfType(group.choice('Type', GROUP_TYPES)),
    attributes: group.all('Attribute').map(readAttribute),
  };
}

export function readCategory(owner: Members, name: string): string | undefined {
  const written = owner.token(name);
  if (written === undefined) return undefined;
  const miscased = [...SHORTHANDS.keys()].find((known) => known.toLowerCase() === written.toLowerCase());
  // "resource" would be a category of its own, which no policy reads.
  if (miscased && !SHORTHANDS.has(written))
    owner.fail(`${name} cannot be ${quote(written)}.`, didYouMean(written, [miscased]));
  return SHORTHANDS.get(written) ?? written;
}

function readAttribute(attribute: Members): Attribute {
  attribute.expect('AttributeId', 'Value', 'DataType', 'Issuer', 'IncludeInResult');
  return {
    id: attribute.required('AttributeId'),
    issuer: attribute.string('Issuer'),
    includeInResult: attribute.flag('IncludeInResult'),
    values: readValues(attribute),
  };
}
