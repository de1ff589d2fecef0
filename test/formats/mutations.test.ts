import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatResponse, parseRequest, Xacml4gError } from 'xacml4g';
import { parseResponse } from '../../src/formats/index.js';
import { cases } from '../support/cases.js';
import { evaluate, load, policyXml, requestJson, requestXml } from './samples.js';

const SEED = Number(process.env.XACML4G_TEST_SEED ?? 5);
const RUNS = Number(process.env.XACML4G_TEST_RUNS ?? 600);

const ODDITIES = [
  ...'<>&"\'\\:,{}[]= \0\ud800\ufeff\xa0',
  ...['', '', '-1', '1e999', 'null', 'true', '[]', '{}', '""', '"__proto__"', 'constructor', '9'.repeat(30)],
  ...[
    '<!--',
    '-->',
    '<![CDATA[',
    ']]>',
    '<?',
    '?>',
    '&#x110000;',
    '&#xD800;',
    '<toString/>',
    ' xmlns=""',
    ' __proto__=""',
  ],
];

/** Coarser pieces keep more documents well-formed, and so reach further in. */
const GRAINS = [/(?<=.)/s, /([^\w.:#/-]+)/, /("[^"]*")/, /( [\w:]+="[^"]*")/, /(?<=\n)/];

const edits = fc.array(
  fc.record({
    grain: fc.constantFrom(...GRAINS),
    at: fc.noBias(fc.nat()),
    from: fc.noBias(fc.nat()),
    oddity: fc.constantFrom(...ODDITIES),
    kind: fc.constantFrom('delete', 'repeat', 'borrow', 'borrow', 'replace', 'insert'),
  }),
  { minLength: 1, maxLength: 2 },
);

function mutate(text, { grain, at, from, oddity, kind }) {
  const pieces = text.split(grain);
  const index = at % pieces.length;
  const own = pieces[index];
  const borrowed = pieces[(index + 2 * from) % pieces.length];
  pieces[index] = { delete: '', repeat: own + own, borrow: borrowed, replace: oddity, insert: own + oddity }[kind];
  return pieces.join('');
}

const pdp = await load(policyXml);
const response = await evaluate(policyXml, requestXml);
const casePolicies = [...new Set(cases.map(({ policy }) => policy))].map((file) => readFileSync(file, 'utf8'));

async function answer(request) {
  const result = await pdp.evaluate(parseRequest(request));
  for (const format of ['json', 'xml']) formatResponse(result, format);
}

test.each([
  ['a policy', [policyXml, ...casePolicies], (text) => evaluate(text, requestXml)],
  ['an XML request', [requestXml], answer],
  ['a JSON request', [requestJson], answer],
  ['a response', ['xml', 'json'].map((format) => formatResponse(response, format)), parseResponse],
])('mutations of %s give a result or a typed error', async (_, sources, use) => {
  const seen = { results: 0, errors: 0 };
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...sources), edits, fc.boolean(), async (source, changes, asBytes) => {
      const text = changes.reduce(mutate, source);
      try {
        await use(asBytes ? Buffer.from(text) : text);
        seen.results++;
      } catch (error) {
        if (!(error instanceof Xacml4gError)) throw error;
        seen.errors++;
      }
    }),
    { seed: SEED, numRuns: RUNS },
  );
  expect(Math.min(seen.results, seen.errors)).toBeGreaterThan(RUNS / 20);
});
