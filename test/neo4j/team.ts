import { fileURLToPath } from 'node:url';
import { seededRandom } from '../../examples/team-api/team-graph.js';

export const teamPolicies = fileURLToPath(new URL('../../examples/team-api/policies', import.meta.url));

/** Who asks for what on the TEAM graph. Every second one follows real edges, and the others name a stray object. */
export function teamWalks({ vertices, edges }, count) {
  const random = seededRandom(7);
  const pick = (items) => items[random(items.length)];
  const keyOf = (id) => id.split('/')[1];
  const leaving = new Map(vertices.map(({ id }) => [id, []]));
  for (const each of edges) leaving.get(each.from).push(each);
  const accesses = edges.filter(({ type, to }) => type === 'accessRelations' && leaving.get(to).length > 0);
  const documents = vertices.filter(({ properties }) => properties.typeCode === 'document');
  const relations = edges.filter(({ type }) => type === 'dataObjectRelations');
  return Array.from({ length: count }, (_, index) => {
    const access = pick(accesses);
    const object = index % 2 === 0 ? pick(leaving.get(access.to)).to : pick(documents).id;
    return {
      user: keyOf(access.from),
      task: keyOf(access.to),
      object: keyOf(object),
      access: keyOf(access.id),
      relation: keyOf((leaving.get(object)[0] ?? pick(relations)).id),
    };
  });
}
