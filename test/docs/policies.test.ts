import { expect, test } from 'vitest';
import { createGraph, createPdp } from 'xacml4g';
import { codeBlocks, pages } from './markdown.js';

const WHOLE_POLICY = /^\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*)*<(?:\w+:)?Policy(?:Set)?[\s>]/s;

const policies = pages.flatMap((page) => codeBlocks(page, 'xml')).filter(({ code }) => WHOLE_POLICY.test(code));
const load = (xml) => createPdp({ policies: { xml }, graph: createGraph() });

test.each(policies)('the policy at $file, line $line, loads', async ({ code }) => {
  await expect(load(code)).resolves.toHaveProperty('decide');
});

test('a slip in one of them is found', async () => {
  const { code } = policies.find(({ file }) => file === 'docs/policy-language.md');
  await expect(load(code.replace('Effect=', 'Efect='))).rejects.toMatchObject({ code: 'invalid-policy' });
});
