import { expect, test } from 'vitest';
import { parseRequest } from '../../../src/index.js';
import { STATUS, TYPE } from '../../../src/xacml/names.js';
import { match, policy, policySet, rule, SUBJECT, target } from '../../support/xml.js';
import { pdpOf } from '../../xacml/expressions.js';

const staff = (more = '') => policy(rule('Permit', target(match(SUBJECT, 'role', 'staff', { more }))));
const subject = (role, more = '', id = role) => `<Attributes Category="${SUBJECT}" xml:id="${id}">
  <Attribute AttributeId="role" ${more}><AttributeValue>${role}</AttributeValue></Attribute></Attributes>`;

async function evaluate(xml, body, flags = '') {
  return (await (await pdpOf(xml)).evaluate(parseRequest(`<Request ${flags}>${body}</Request>`))).results;
}

const decisions = async (...args) => (await evaluate(...args)).map(({ decision }) => decision);

test.each([
  ['', 'Issuer="hr"', 'Permit'],
  ['Issuer="hr"', 'Issuer="hr"', 'Permit'],
  ['Issuer="hr"', 'Issuer="self"', 'NotApplicable'],
  ['Issuer="hr"', '', 'NotApplicable'],
])('a designator with %j and an attribute with %j give %s', async (wanted, given, decision) => {
  expect(await decisions(staff(wanted), subject('staff', given))).toEqual([decision]);
});

test('a missing attribute is named in the status', async () => {
  const [{ status }] = await evaluate(staff('MustBePresent="true" Issuer="hr"'), subject('staff'));
  expect(status).toMatchObject({
    code: STATUS.missingAttribute,
    missingAttributes: [{ category: SUBJECT, attributeId: 'role', dataType: TYPE.string, issuer: 'hr' }],
  });
});

test('repeated categories give a result each, with its own returned attributes', async () => {
  const results = await evaluate(staff(), subject('staff') + subject('guest', 'IncludeInResult="true"'));
  expect(results.map(({ decision, attributes }) => [decision, attributes?.[0].attributes[0].values[0].text])).toEqual([
    ['Permit', undefined],
    ['NotApplicable', 'guest'],
  ]);
});

test('MultiRequests decides what it refers to, in order', async () => {
  const reference = (id) => `<RequestReference><AttributesReference ReferenceId="${id}"/></RequestReference>`;
  const body = (...ids) =>
    `${subject('staff')}${subject('guest')}<MultiRequests>${ids.map(reference).join('')}</MultiRequests>`;
  expect(await decisions(staff(), body('guest', 'staff'))).toEqual(['NotApplicable', 'Permit']);
  expect(await decisions(staff(), body('nobody'))).toEqual(['Indeterminate']);
});

test('CombinedDecision gives the decision that all share', async () => {
  const combined = (role) => decisions(staff(), subject('staff') + subject(role, '', 'b'), 'CombinedDecision="true"');
  expect([await combined('staff'), await combined('guest')]).toEqual([['Permit'], ['Indeterminate']]);
});

test('the policy id list holds what applied, and only on request', async () => {
  const xml = policySet(staff() + policy('', { id: 'idle' }));
  const [listed] = await evaluate(xml, subject('staff'), 'ReturnPolicyIdList="true"');
  expect(listed.policyIdentifiers.map(({ kind, id }) => `${kind} ${id}`).sort()).toEqual(['policy p', 'policySet s']);
  expect((await evaluate(xml, subject('staff')))[0].policyIdentifiers).toBeUndefined();
});
