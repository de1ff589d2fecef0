import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outsideData } from '../support/cases.js';
import { run } from './run.js';

const outside = (path) => join(outsideData, path);

test("the paper's policy and request, unchanged, give its Figure 3", async () => {
  const paper = readFileSync(outside('paper/xacml4g-paper.md'), 'utf8');
  const [, figure] = /(<Response[^`]*<\/Response>)\s*```\s*Figure 3/.exec(paper);
  expect(figure).toMatch(/>Permit<[^<]*<Status>[^:]*urn:.*:status:ok.*<PolicyIdReference>pmUserToDataObject</s);
  const result = await run(
    'decide',
    ['--policies', outside('paper/listing-7-policy.xml')],
    ['--graph', outside('cases/graph.json')],
    ['--id-property', '_key'],
    outside('paper/listing-8-request.xml'),
  );
  expect(result).toEqual({ code: 0, stdout: `${figure}\n`, stderr: '' });
});
