/** Policies of our own, laid out as other tools write theirs. */

import { expect, test } from 'vitest';
import { NAMESPACE, TYPE } from '../../../src/xacml/names.js';
import { match, SUBJECT, target } from '../../support/xml.js';
import { call, designator, literal, named, pdpOf } from '../../xacml/expressions.js';

const URN = 'urn:oasis:names:tc:xacml';
const XPATH = '<XPathVersion>http://www.w3.org/TR/1999/REC-xpath-19991116</XPathVersion>';
const role = designator('role', 'string', 'MustBePresent="false"');
const staff = literal('string', 'staff');

const balana = `<Policy xmlns="${NAMESPACE.xacml}" PolicyId="staff" Version="1.0"
    RuleCombiningAlgId="${URN}:1.0:rule-combining-algorithm:first-applicable">
  <Target></Target>
  <Rule Effect="Permit" RuleId="Rule-1">
    <Condition>${call('string-at-least-one-member-of', call('string-bag', staff), role)}</Condition>
  </Rule>
  <Rule Effect="Deny" RuleId="Deny-Rule"></Rule>
</Policy>`;

const authzforce = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<PolicySet xmlns="${NAMESPACE.xacml}" xmlns:ns2="http://www.w3.org/2005/Atom" PolicySetId="root" Version="0.1.0"
    MaxDelegationDepth="4" PolicyCombiningAlgId="${URN}:3.0:policy-combining-algorithm:deny-unless-permit">
  <Description/><PolicySetDefaults>${XPATH}</PolicySetDefaults><Target/>
  <Policy PolicyId="staff" Version="0.1.0" RuleCombiningAlgId="${URN}:3.0:rule-combining-algorithm:deny-unless-permit">
    <Target/><CombinerParameters/>
    <Rule RuleId="staff" Effect="Permit">${target(match(SUBJECT, 'role', 'staff', { more: `DataType="${TYPE.string}"` }))}</Rule>
  </Policy>
</PolicySet>`;

const alfa = `<?xml version="1.0" encoding="UTF-8"?><!--Generated from ALFA.-->
<Policy xmlns:xacml3="${NAMESPACE.xacml}" PolicyId="http://example.com/alfa/identifier/staff" Version="1.0"
    RuleCombiningAlgId="${URN}:3.0:rule-combining-algorithm:deny-unless-permit">
  <Description/><PolicyDefaults>${XPATH}</PolicyDefaults><Target/>
  <Rule Effect="Permit" RuleId="staff.allow"><Description/><Target/>
    <Condition>${call(`${URN}:1.0:function:any-of`, named('string-equal'), staff, role)}</Condition>
  </Rule>
</Policy>`.replace(/<(\/?)(?=[A-Z])/g, '<$1xacml3:');

test.each(Object.entries({ balana, authzforce, alfa }))('a policy in the style of %s decides', async (_, xml) => {
  const pdp = await pdpOf(xml);
  const results = await pdp.decideAll(['staff', 'guest'].map((name) => ({ attributes: { subject: { role: name } } })));
  expect(results.map(({ decision }) => decision)).toEqual(['Permit', 'Deny']);
});
