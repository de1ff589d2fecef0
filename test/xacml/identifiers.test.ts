/** The identifiers that XACML 3.0 core, section 10.2, makes mandatory, with the deprecated ones. */

import { expect, test } from 'vitest';
import { algorithmIds } from '../../src/xacml/combining.js';
import { dataTypeOf } from '../../src/xacml/data-types/index.js';
import { STANDARD_FUNCTIONS } from '../../src/xacml/functions/index.js';

const words = (text) => text.trim().split(/\s+/);
const cross = (lefts, rights) => words(lefts).flatMap((left) => words(rights).map((right) => `${left}-${right}`));
const under = (version, kind, names) => names.map((name) => `urn:oasis:names:tc:xacml:${version}:${kind}:${name}`);

const BAGS = 'one-and-only bag-size is-in bag';
const SETS = 'intersection at-least-one-member-of union subset set-equals';
const DURATIONS = 'dayTimeDuration yearMonthDuration';
const CONVERTIBLE = `boolean integer double time date dateTime anyURI ${DURATIONS} x500Name rfc822Name ipAddress dnsName`;
const FIRST_TYPES =
  'string boolean integer double date time dateTime anyURI hexBinary base64Binary x500Name rfc822Name';

const RENAMED_IN_3 = [
  ...cross(DURATIONS, `equal ${BAGS} ${SETS}`),
  ...cross('dateTime-add dateTime-subtract', DURATIONS),
  ...cross('date-add date-subtract', 'yearMonthDuration'),
  ...words('any-of all-of any-of-any map'),
];

const FUNCTIONS = {
  '1.0': [
    ...cross(FIRST_TYPES, `equal ${BAGS} ${SETS}`),
    ...cross('integer double', 'add subtract multiply divide abs'),
    ...cross(
      'integer double string time date dateTime',
      'greater-than greater-than-or-equal less-than less-than-or-equal',
    ),
    ...words(`integer-mod round floor double-to-integer integer-to-double or and n-of not string-normalize-space
      string-normalize-to-lower-case all-of-any any-of-all all-of-all x500Name-match rfc822Name-match
      string-regexp-match regexp-string-match`),
    ...RENAMED_IN_3,
  ],
  '2.0': [
    ...cross('ipAddress dnsName', 'one-and-only bag-size bag'),
    ...cross('anyURI ipAddress dnsName rfc822Name x500Name', 'regexp-match'),
    ...words('time-in-range string-concatenate uri-string-concatenate'),
  ],
  '3.0': [
    ...cross(CONVERTIBLE, 'from-string'),
    ...cross('string-from', CONVERTIBLE),
    ...cross('string anyURI', 'starts-with ends-with contains substring'),
    'string-equal-ignore-case',
    ...RENAMED_IN_3,
  ],
};

test.each(Object.entries(FUNCTIONS))('every function of %s is there', (version, names) => {
  expect(under(version, 'function', names).filter((id) => !STANDARD_FUNCTIONS.has(id))).toEqual([]);
});

test('every data type is there', () => {
  const ids = [
    ...words(`string boolean integer double time date dateTime anyURI hexBinary base64Binary ${DURATIONS}`).map(
      (name) => `http://www.w3.org/2001/XMLSchema#${name}`,
    ),
    ...words(DURATIONS).map((name) => `http://www.w3.org/TR/2002/WD-xquery-operators-20020816#${name}`),
    ...under('1.0', 'data-type', ['rfc822Name', 'x500Name']),
    ...under('2.0', 'data-type', ['ipAddress', 'dnsName']),
  ];
  expect(ids.map((id) => dataTypeOf(id)?.name)).toEqual(ids.map((id) => id.split(/[:#]/).at(-1)));
});

test.each(['rule', 'policy'])('every %s-combining algorithm is there, and no other', (combined) => {
  const kind = `${combined}-combining-algorithm`;
  const ids = [
    ...under('3.0', kind, cross('deny permit ordered-deny ordered-permit', 'overrides')),
    ...under('3.0', kind, ['deny-unless-permit', 'permit-unless-deny']),
    ...under('1.1', kind, cross('ordered-deny ordered-permit', 'overrides')),
    ...under('1.0', kind, ['deny-overrides', 'permit-overrides', 'first-applicable']),
    ...under('1.0', kind, combined === 'policy' ? ['only-one-applicable'] : []),
  ];
  expect(algorithmIds(combined).sort()).toEqual(ids.sort());
});
