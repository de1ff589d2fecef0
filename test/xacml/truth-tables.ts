/**
 * Appendix C of XACML 3.0 core as tables. A row is the outcome so far and a column the next child's.
 * P, D and N are Permit, Deny and NotApplicable; p, d and x are Indeterminate{P}, {D} and {DP}.
 */

export const OUTCOMES = {
  P: 'Permit',
  D: 'Deny',
  N: 'NotApplicable',
  p: 'Indeterminate{P}',
  d: 'Indeterminate{D}',
  x: 'Indeterminate{DP}',
};

const COLUMNS = 'PDNpdx';

const table = (start, settledBy, rows) => ({
  settledBy,
  combine: (children) => [...children].reduce((so, child) => rows[so][COLUMNS.indexOf(child)], start),
});

const denyOverrides = table('N', 'D', { P: 'PDPPxx', D: 'DDDDDD', N: 'PDNpdx', p: 'PDppxx', d: 'xDdxdx', x: 'xDxxxx' });
const permitOverrides = table('N', 'P', {
  P: 'PPPPPP',
  D: 'PDDxDx',
  N: 'PDNpdx',
  p: 'Pxppxx',
  d: 'PDdxdx',
  x: 'Pxxxxx',
});

const SHARED = {
  '3.0:deny-overrides': denyOverrides,
  '3.0:ordered-deny-overrides': denyOverrides,
  '3.0:permit-overrides': permitOverrides,
  '3.0:ordered-permit-overrides': permitOverrides,
  '3.0:deny-unless-permit': table('D', 'P', { P: 'PPPPPP', D: 'PDDDDD' }),
  '3.0:permit-unless-deny': table('P', 'D', { P: 'PDPPPP', D: 'DDDDDD' }),
  '1.0:first-applicable': table('N', 'PDpdx', { P: 'PPPPPP', D: 'DDDDDD', N: 'PDNxxx', x: 'xxxxxx' }),
};

const legacy = (name, rules) => ({ [`1.0:${name}`]: rules, [`1.1:ordered-${name}`]: rules });

export const TABLES = {
  rule: {
    ...SHARED,
    ...legacy('deny-overrides', table('N', 'D', { P: 'PDPPx', D: 'DDDDD', N: 'PDNpx', p: 'PDppx', x: 'xDxxx' })),
    ...legacy('permit-overrides', table('N', 'P', { P: 'PPPPP', D: 'PDDxD', N: 'PDNxd', d: 'PDdxd', x: 'Pxxxx' })),
  },
  policy: {
    ...SHARED,
    ...legacy('deny-overrides', table('N', 'Dpdx', { P: 'PDPDDD', D: 'DDDDDD', N: 'PDNDDD' })),
    ...legacy('permit-overrides', table('N', 'P', { P: 'PPPPPP', D: 'PDDDDD', N: 'PDNxxx', x: 'PDxxxx' })),
    '1.0:only-one-applicable': table('N', '', { P: 'xxPxxx', D: 'xxDxxx', N: 'PDNxxx', x: 'xxxxxx' }),
  },
};

/** Every list of up to `most` children. */
export function sequences(letters, most) {
  return most === 0
    ? ['']
    : ['', ...[...letters].flatMap((first) => sequences(letters, most - 1).map((rest) => first + rest))];
}
