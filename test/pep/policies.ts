/** The policies of the middleware suite, on the graph of the pattern cases. Each action shows one behaviour. */

import { readFileSync } from 'node:fs';
import { casePolicy } from '../support/cases.js';
import { tag } from '../support/policy-xml.js';

/** USER works on TASK, which holds DOC, which has the part `annex`. `observer` may read nothing. */
export const USER = '1196741133';
export const TASK = '1196741778';
export const DOC = '1196742142';
export const MASK = 'xacml4g:1.0:obligation:mask';

const XACML = 'urn:oasis:names:tc:xacml';
const STRING = 'http://www.w3.org/2001/XMLSchema#string';
const SUBJECT = `${XACML}:1.0:subject-category:access-subject`;
const category = (name) => `${XACML}:3.0:attribute-category:${name}`;
const text = (value) => tag('AttributeValue', { DataType: STRING }, value);

function anyOf(Category, AttributeId, values, MustBePresent = false) {
  const designator = tag('AttributeDesignator', { Category, AttributeId, DataType: STRING, MustBePresent });
  const match = (value) => tag('Match', { MatchId: `${XACML}:1.0:function:string-equal` }, text(value), designator);
  return tag(
    'AnyOf',
    {},
    values.map((value) => tag('AllOf', {}, match(value))),
  );
}
const action = (...names) => anyOf(category('action'), `${XACML}:1.0:action:action-id`, names);
const resource = (id) => anyOf(category('resource'), `${XACML}:1.0:resource:resource-id`, [id]);
const target = (...parts) => tag('Target', {}, parts);

function obligations(FulfillOn, fieldsById) {
  const assign = (field) => tag('AttributeAssignmentExpression', { AttributeId: 'field' }, text(field));
  const each = Object.entries(fieldsById).map(([ObligationId, fields]) =>
    tag('ObligationExpression', { ObligationId, FulfillOn }, fields.map(assign)),
  );
  return tag('ObligationExpressions', {}, each);
}
const advice = (AppliesTo) => tag('AdviceExpressions', {}, tag('AdviceExpression', { AdviceId: 'hint', AppliesTo }));
const rule = (RuleId, Effect, ...body) => tag('Rule', { RuleId, Effect }, body);
const actionRule = (name, effect, ...body) => rule(name, effect, target(action(name)), ...body);

function policy(PolicyId, algorithm, ...body) {
  const RuleCombiningAlgId = `${XACML}:3.0:rule-combining-algorithm:${algorithm}`;
  const namespaces = { xmlns: `${XACML}:3.0:core:schema:wd-17`, 'xmlns:g': 'urn:xacml4g:1.0' };
  return tag('Policy', { ...namespaces, PolicyId, RuleCombiningAlgId }, body);
}

const DATE_TIME = 'http://www.w3.org/2001/XMLSchema#dateTime';
const before2999 = tag(
  'Apply',
  { FunctionId: `${XACML}:3.0:function:any-of` },
  tag('Function', { FunctionId: `${XACML}:1.0:function:dateTime-greater-than` }),
  tag('AttributeValue', { DataType: DATE_TIME }, '2999-01-01T00:00:00Z'),
  tag('AttributeDesignator', {
    Category: category('environment'),
    AttributeId: `${XACML}:1.0:environment:current-dateTime`,
    DataType: DATE_TIME,
  }),
);
const barred = tag(
  'g:Pattern',
  { PatternId: 'barred' },
  tag('g:Path', {}, tag('g:Vertex'), tag('g:Edge', { Type: 'barredFrom', Direction: 'from' }), tag('g:Vertex')),
);

export const togglePolicy = (effect) => policy('toggle', 'deny-overrides', target(), actionRule('toggle', effect));

export const policyFiles = {
  'team.xml': readFileSync(casePolicy('team'), 'utf8').replace('<Target/>', target(action('read', 'GET', 'rows'))),
  'lenient.xml': policy('lenient', 'permit-unless-deny', target(action('lenient')), rule('barred', 'Deny', barred)),
  'toggle.xml': togglePolicy('Permit'),
  'actions.xml': policy(
    'actions',
    'deny-overrides',
    target(),
    actionRule('open', 'Permit'),
    actionRule('forbidden', 'Deny'),
    actionRule('audited', 'Permit', obligations('Permit', { audit: ['a'], notify: [] }), advice('Permit')),
    actionRule('alarmed', 'Deny', obligations('Deny', { audit: ['a'], notify: [] }), advice('Deny')),
    actionRule('inherited', 'Permit', obligations('Permit', { constructor: [] })),
    actionRule('masked', 'Permit', obligations('Permit', { [MASK]: ['budget', 'owner.email'] })),
    actionRule('mismasked', 'Permit', obligations('Permit', { [MASK]: ['$.budget'] })),
    actionRule('timed', 'Permit', tag('Condition', {}, before2999)),
    rule('staff', 'Permit', target(action('staff'), anyOf(SUBJECT, 'role', ['staff'], true))),
    rule('suspended', 'Deny', target(action('rows'), anyOf(SUBJECT, 'role', ['suspended']))),
    rule('row-denied', 'Deny', target(action('rows'), resource('42'))),
  ),
  'rows.xml': policy(
    'rows',
    'deny-overrides',
    target(action('rows'), anyOf(SUBJECT, `${XACML}:1.0:subject:subject-id`, [USER])),
    rule('row-masked', 'Permit', target(resource('annex')), obligations('Permit', { [MASK]: ['budget'] })),
    rule('row-audited', 'Permit', target(resource('figure')), obligations('Permit', { audit: [] })),
  ),
};
