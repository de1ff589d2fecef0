/** The TEAM graph, the paper's rule, and requests whose answers are known without any contestant. */

import { readFileSync } from 'node:fs';
import { createGraph, createPdp } from 'xacml4g';
import { generateTeamGraph, seededRandom } from '../../../examples/team-api/team-graph.js';

export const ACTION = 'access-do';

/** The example's policy less its Deny rule: the paper's rule, with its labels and its action stated. */
export const paperPolicy = readFileSync(
  new URL('../../../examples/team-api/policies/data-objects.xml', import.meta.url),
  'utf8',
).replace(/<Rule RuleId="sealed".*?<\/Rule>/s, '');

export function groupInto(map, key, item) {
  if (map.has(key)) map.get(key).add(item);
  else map.set(key, new Set([item]));
}

/** `links` holds pairs of keys: user and task, task and document, document and document. */
export function team(scale = 1) {
  const data = generateTeamGraph({ scale });
  const keyOf = (id) => id.split('/')[1];
  const pairs = (wanted) => data.edges.filter(wanted).map(({ from, to }) => [keyOf(from), keyOf(to)]);
  const keys = (typeCode) =>
    data.vertices.filter(({ properties }) => properties.typeCode === typeCode).map(({ id }) => keyOf(id));
  const related = pairs(({ type }) => type === 'dataObjectRelations');
  return {
    data,
    users: keys('pmUser'),
    documents: keys('document'),
    links: {
      access: pairs(({ properties }) => ['worksOn', 'allocates'].includes(properties.typeKind)),
      holds: pairs(({ type }) => type === 'taskDataRelations'),
      related: [...related, ...related.map(([a, b]) => [b, a])],
    },
  };
}

export const teamPdp = ({ data }, policies = { xml: paperPolicy }) =>
  createPdp({ policies, graph: createGraph(data), idProperty: '_key' });

/** The documents that each user may open, found from the user's side. */
export function permittedDocuments({ links }) {
  const [holds, related, permitted] = [new Map(), new Map(), new Map()];
  for (const [task, document] of links.holds) groupInto(holds, task, document);
  for (const [a, b] of links.related) groupInto(related, a, b);
  for (const [user, task] of links.access) {
    for (const document of holds.get(task) ?? []) {
      for (const near of [document, ...(related.get(document) ?? [])]) groupInto(permitted, user, near);
    }
  }
  return permitted;
}

/** Distinct requests in a random order, of which exactly half are permitted. */
export function teamCases(world, count) {
  const permitted = permittedDocuments(world);
  const lists = [...permitted].map(([user, documents]) => [user, [...documents]]);
  const random = seededRandom(7);
  const pick = (items) => items[random(items.length)];
  const cases = new Map();
  while (cases.size < count) {
    const wanted = cases.size % 2 === 0;
    const [subject, own] = pick(lists);
    const resource = pick(wanted ? own : world.documents);
    if (permitted.get(subject).has(resource) !== wanted) continue;
    cases.set(`${subject} ${resource}`, { request: { subject, action: ACTION, resource }, permitted: wanted });
  }
  return asIfParsed(shuffled([...cases.values()], random));
}

export function shuffled(items, random) {
  return items
    .map((item) => [random(2 ** 30), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

/** Copies, so that no contestant gets the very strings that it stored. */
export const asIfParsed = (cases) => structuredClone(cases);
