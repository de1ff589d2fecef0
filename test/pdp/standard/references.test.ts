import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { createPdp } from '../../../src/index.js';
import { obligation, policy, policySet, rule } from '../../support/xml.js';
import { pdpOf } from '../../xacml/expressions.js';

const decide = async (xml, options) => (await pdpOf(xml, options)).decide({});
const versions = ['1.0', '1.2', '1.10', '1.10.3', '2.0'].map((version) =>
  policy(rule('Permit', obligation(version))).replace('PolicyId', `Version="${version}" PolicyId`),
);
const referring = (constraint) => [policySet(`<PolicyIdReference ${constraint}> p </PolicyIdReference>`), ...versions];

test.each([
  ['', '2.0'],
  ['Version="1.2"', '1.2'],
  ['Version="1.*"', '1.10'],
  ['Version="1.+"', '1.10.3'],
  ['LatestVersion="1.9"', '1.2'],
  ['EarliestVersion="1.1" LatestVersion="1.10"', '1.10'],
])('a reference with %j takes version %s alone', async (constraint, version) => {
  expect((await decide(referring(constraint))).obligations.map(({ id }) => id)).toEqual([version]);
});

test('a reference that no version fits is refused', async () => {
  await expect(pdpOf(referring('EarliestVersion="2.1"'))).rejects.toThrow('loaded versions are "2.0"');
  await expect(pdpOf(referring('Version="1.x"'))).rejects.toThrow('"1.x" is not a');
});

const permits = policy(rule('Permit'), { id: 'permits' });
const denies = policy(rule('Deny'), { id: 'denies' });

test('several roots combine with deny-overrides, unless one is named', async () => {
  expect((await decide([permits, denies])).decision).toBe('Deny');
  expect((await decide([permits, denies], { root: 'permits' })).decision).toBe('Permit');
  await expect(pdpOf([permits, denies], { root: 'permit' })).rejects.toThrow('Did you mean "permits"');
});

test('a policy set beside another root needs the root named', async () => {
  await expect(pdpOf([policySet(''), permits])).rejects.toThrow('"root" option');
  expect((await decide([policySet(''), permits], { root: 's' })).decision).toBe('NotApplicable');
});

test('several versions of a root need it named, and then the latest decides', async () => {
  await expect(pdpOf(versions)).rejects.toThrow('several versions');
  expect((await decide(versions, { root: 'p' })).obligations[0].id).toBe('2.0');
});

test('a folder is read in depth, each file once, without hidden files', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'xacml4g-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await expect(createPdp({ policies: folder })).rejects.toThrow('holds no policies');
  mkdirSync(join(folder, 'deeper'));
  const files = { 'a.xml': permits, 'deeper/b.XML': denies, '.a.xml': permits, 'notes.txt': '' };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const pdp = await createPdp({ policies: [pathToFileURL(folder), join(folder, 'a.xml')] });
  expect((await pdp.decide({})).decision).toBe('Deny');
  await expect(createPdp({ policies: [folder, join(folder, 'gone.xml')] })).rejects.toThrow('no such file');
});

test.each([
  [[], 'empty list'],
  ['<Policy/>', '{ xml: text }'],
  [Promise.resolve(), 'await'],
])('a mistaken source is explained, row %#', async (policies, hint) => {
  await expect(createPdp({ policies })).rejects.toThrow(hint);
});
