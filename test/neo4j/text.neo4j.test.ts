import { expect, test } from 'vitest';
import { createGraph, createPdp, edge, subsetGraph, vertex } from 'xacml4g';
import { neo4jGraph, neo4jSource } from 'xacml4g/neo4j';
import * as x from '../support/xml.js';
import { rows, wipe } from './database.js';
import { describeEachLayout } from './layouts.js';

const TEXTS = [
  `it's "quoted"`,
  'a`) OR true RETURN true AS answer //',
  '``',
  String.raw`a\u0060) DETACH DELETE found //`,
  String.raw`\\u0060\uuu0060\u005Cu0060 \u00 ends in \u005C`,
  'back\\',
  '$subject|B&!C:%/* {x}\nMATCH (n) 😀',
  '__proto__',
];

const escaped = (text) => text.replace(/[&<"\n]/g, (character) => `&#${character.charCodeAt(0)};`);

/** The text serves as label, type, property name, literal and identifier. */
function policyOf(text) {
  const name = escaped(text);
  const pattern = x.pattern([`Label="${name}"`, `EdgeId="e" Type="${name}" MaxLength="2"`, '']);
  const condition = x.patternCondition(x.apply('equal', x.edgeProperty('e', name), x.value(name)));
  const target = x.target(x.match(x.SUBJECT, `xacml4g:1.0:property:${name}`, name));
  return { xml: x.policy(x.meta([name], [name]) + x.rule('Permit', target + pattern + condition)) };
}

function graphOf(text) {
  const named = (key) => ({ id: key, labels: [text], properties: { [text]: key } });
  const link = (to, value) => ({ type: text, from: text, to, properties: { [text]: value } });
  return { vertices: [text, 'near', 'far'].map(named), edges: [link('near', text), link('far', 'other')] };
}

async function answersOf(graph, text) {
  const pdp = await createPdp({ policies: policyOf(text), graph, idProperty: text });
  const decisions = await pdp.decideAll(
    [
      { subject: text, resource: 'near' },
      { subject: vertex(text, text, text), resource: 'near', path: [] },
      { subject: text, resource: 'far' },
      { subject: text, resource: `near${text}` },
      { subject: text, resource: vertex(`${text} `, 'near') },
      { subject: text, resource: 'near', path: [vertex(text, text)] },
      { subject: text, resource: edge(text, text) },
    ].map((request) => ({ ...request, action: 'read' })),
  );
  const { items } = await pdp.listResources({ subject: text, action: 'read', label: text });
  return [
    decisions.map(({ decision, status }) => status.message ?? decision),
    items.map(({ id, labels }) => [id, labels]),
  ];
}

describeEachLayout((open, isDirect, driver) => {
  test.each(TEXTS)('%j stays text', async (text) => {
    await wipe(driver);
    const expected = [['Permit', 'Permit', ...Array(5).fill('NotApplicable')], [['near', [text]]]];
    expect(await answersOf(createGraph(graphOf(text)), text)).toEqual(expected);
    const graph = await open(graphOf(text));
    expect(await answersOf(graph, text)).toEqual(expected);
    if (!isDirect) return;
    expect(await graph.createIndexes()).toHaveLength(2);
    const indexed = await rows(driver, 'SHOW RANGE INDEXES YIELD labelsOrTypes, properties');
    expect(indexed).toEqual(Array(2).fill({ labelsOrTypes: [text], properties: [text] }));
    expect(await answersOf(subsetGraph({ sources: [neo4jSource({ driver })] }), text)).toEqual(expected);
  });

  test.runIf(isDirect)('values travel as parameters, so other values need no other query', async () => {
    const texts = new Set();
    const graph = neo4jGraph({ driver, timeoutMs: 50_000, onQuery: ({ text }) => texts.add(text) });
    const pdp = await createPdp({ policies: { xml: x.policy(x.rule('Permit', x.pattern(['', '', '']))) }, graph });
    for (const text of [...TEXTS, 'nul\0', '\ud800', '42']) {
      const result = await pdp.decide({ subject: text, action: 'read', resource: text, path: [text] });
      expect(result.decision).toBe('NotApplicable');
    }
    expect(texts.size).toBe(1);
  });
});
