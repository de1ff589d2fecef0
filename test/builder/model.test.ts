import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createGraph, createPdp } from 'xacml4g';
import { deny, permit, policy, ref } from '../../src/builder/index.js';
import { scenarios, toDecisionRequest } from '../support/generators.js';
import { modelDecision } from '../support/model.js';

/** A generated `Match` has its literal first. */
const MATCHES = {
  'string-equal': 'equal',
  'integer-equal': 'equal',
  'string-less-than': 'gt',
  'integer-less-than-or-equal': 'gte',
  'string-starts-with': 'startsWith',
};
const OPERATORS = {
  equal: 'equal',
  'not-equal': 'notEqual',
  'greater-than': 'gt',
  'greater-than-or-equal': 'gte',
  'less-than': 'lt',
  'less-than-or-equal': 'lte',
  'string-equal-ignore-case': 'equalIgnoreCase',
  'string-contains': 'contains',
  'string-starts-with': 'startsWith',
};

/** The builder has no empty groups, untyped literals or literals on the left, so these are recast. */
function sayable({ operator, terms, left, right }) {
  if (terms) {
    const kept = terms.map(sayable).filter(Boolean);
    return kept.length > 0 ? { operator, terms: kept } : undefined;
  }
  if (left.text !== undefined) return undefined;
  if (right.text === undefined) return { operator, left, right };
  const type = operator.startsWith('string-') ? 'string' : (right.type ?? 'string');
  return { operator, left, right: { text: right.text, type } };
}

function sayablePattern(pattern) {
  const element = (each) => ({ ...each, anyOf: each.anyOf && [[each.anyOf[0][0]]] });
  const condition = pattern.condition && sayable(pattern.condition);
  return { ...pattern, vertices: pattern.vertices.map(element), edges: pattern.edges.map(element), condition };
}

function valueOfOperand({ element, name, attribute, text, type }) {
  if (element) return ref.property(element, name);
  if (attribute) return ref.attribute('environment', attribute);
  return type === 'string' ? text : type === 'dateTime' ? new Date(text) : Number(text);
}

function whereOf({ operator, terms, left, right }) {
  if (terms) return { [operator]: terms.map(whereOf) };
  const filter = { [left.name ?? left.attribute]: { [OPERATORS[operator]]: valueOfOperand(right) } };
  return left.element ? { [left.element]: filter } : { attributes: { environment: filter } };
}

function argumentsOf({ label, type, anyOf }) {
  const match = anyOf?.[0][0];
  return [label ?? type, match && { [match.name]: { [MATCHES[match.test]]: match.value } }].filter(Boolean);
}

function ruleOf(start, { vertices, edges, subject, resource, condition, requestPath }) {
  const oneEnded = (subject === undefined) !== (resource === undefined);
  let rule = start(start.name, { oneEnded, ...(requestPath && { requestPath }) });
  for (const [index, vertex] of vertices.entries()) {
    const role = { [subject]: 'subject', [resource]: 'resource' }[2 * index] ?? 'vertex';
    rule = rule[role](...argumentsOf(vertex)).as(`v${index}`);
    const edge = edges[index];
    if (!edge) break;
    rule = rule[{ from: 'out', to: 'in' }[edge.direction] ?? 'either'](...argumentsOf(edge)).as(`e${index}`);
    const { Length, MinLength, MaxLength } = edge.lengths;
    if (Length !== undefined) rule = rule.hops(Length);
    else if ((MinLength ?? MaxLength) !== undefined) rule = rule.hops(MinLength ?? 1, MaxLength ?? Infinity);
    if (resource === 2 * index + 1) rule = rule.asResource();
  }
  return condition ? rule.where(whereOf(condition)) : rule;
}

test('a built policy, written to XML and read back, decides as an enumeration of trails does', async () => {
  const seen = { Permit: 0, Deny: 0, NotApplicable: 0, Indeterminate: 0 };
  await fc.assert(
    fc.asyncProperty(scenarios({ maxEdges: 6 }), async ({ graph, policy: made, requests }) => {
      const model = { ...made, permit: sayablePattern(made.permit), deny: made.deny && sayablePattern(made.deny) };
      const rules = [ruleOf(permit, model.permit), ...(model.deny ? [ruleOf(deny, model.deny)] : [])];
      const { xml } = policy('generated', made.meta ? { meta: made.meta } : {}, rules);
      const pdp = await createPdp({ policies: { xml }, graph: createGraph(graph), idProperty: '_key' });
      for (const request of requests) {
        const { decision } = await pdp.decide(toDecisionRequest(request));
        expect(decision, JSON.stringify(request)).toBe(modelDecision(graph, model, request));
        seen[decision]++;
      }
    }),
    { seed: 11, numRuns: 400 },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
});
