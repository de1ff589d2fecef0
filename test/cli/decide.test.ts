import { expect, test } from 'vitest';
import { cases, casesGraphFile } from '../support/cases.js';
import { match, policy, rule, SUBJECT, target } from '../support/xml.js';
import { jsonRequest, ownersFiles, ownersOptions } from './owners.js';
import { run, scratch } from './run.js';

const decisions = ({ stdout }) => JSON.parse(stdout).Response.map(({ Decision }) => Decision);

test.each(cases)('$name', async ({ policy, request, expected }) => {
  const result = await run('decide', '-p', policy, '-g', casesGraphFile, '--id-property', '_key', request);
  expect(result).toEqual({ code: 0, stderr: '', stdout: expect.stringContaining(`<Decision>${expected}</Decision>`) });
});

test('answers in the format of the request, unless told another', async () => {
  const path = scratch({ ...ownersFiles, 'both.txt': Buffer.from(`\ufeff${jsonRequest(['ann', 'bob'])}`, 'utf16le') });
  expect(decisions(await run('decide', ownersOptions(path), path('both.txt')))).toEqual(['Permit', 'NotApplicable']);
  const { stdout } = await run('decide', ownersOptions(path), '--format', 'xml', path('ann.json'));
  expect(stdout).toContain('<Decision>Permit</Decision>');
});

test('takes several --policies, and one of them as --root', async () => {
  const path = scratch({ ...ownersFiles, 'closed.xml': policy(rule('Deny')) });
  const args = ['decide', ...ownersOptions(path), '--policies', path('closed.xml'), path('ann.json')];
  expect(decisions(await run(args))).toEqual(['Deny']);
  expect(decisions(await run(args, '--root', 'documents'))).toEqual(['Permit']);
});

const admins = policy(rule('Permit', target(match(SUBJECT, 'role', 'admin'))));
const provider = (resolve) => `[{ category: 'subject', attributeId: 'role', resolve: ${resolve} }]`;

test.each([
  ['roles.mjs', 'export const providers ='],
  ['roles.cjs', 'exports.providers ='],
])('asks the providers of %s', async (name, start) => {
  const module = `${start} ${provider("({ subject }) => subject === 'bob' ? 'admin' : 'guest'")}`;
  const path = scratch({ ...ownersFiles, 'policy.xml': admins, [name]: module });
  const args = ['decide', '-p', path('policy.xml'), '--extensions', path(name)];
  expect(decisions(await run(args, path('bob.json')))).toEqual(['Permit']);
  expect(decisions(await run(args, path('ann.json')))).toEqual(['NotApplicable']);
});

test('prints the response and exits with 3 when a provider is unavailable', async () => {
  const module = `export const providers = ${provider("() => Promise.reject(new Error('down'))")}`;
  const path = scratch({ ...ownersFiles, 'policy.xml': admins, 'roles.mjs': module });
  const result = await run('decide', '-p', path('policy.xml'), '--extensions', path('roles.mjs'), path('bob.json'));
  expect([result.code, decisions(result)]).toEqual([3, ['Indeterminate']]);
});

test('reads a graph in a legacy encoding only when it is named', async () => {
  const graph = Buffer.from(ownersFiles['graph.json'].replaceAll('ann', 'zoë'), 'latin1');
  const path = scratch({ ...ownersFiles, 'graph.json': graph, 'zoe.json': jsonRequest('zoë') });
  const args = ['decide', ...ownersOptions(path), path('zoe.json')];
  expect(await run(args)).toMatchObject({ code: 2, stderr: expect.stringContaining('--graph-encoding') });
  expect(decisions(await run(args, '--graph-encoding', 'windows-1252'))).toEqual(['Permit']);
});
