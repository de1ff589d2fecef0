/** A graph of any size, with five edges to a vertex, that never has to be held whole as data. */

import { seededRandom } from '../../../examples/team-api/team-graph.js';

const LABELS = ['dataObjects', 'tasks'];
const TYPES = ['accessRelations', 'taskDataRelations', 'dataObjectRelations'];

export const vertexId = (index) => `${LABELS[index % 2]}/${1_000_000_000 + index}`;

export function* verticesOf(count) {
  for (let index = 0; index < count; index++) {
    const properties = { _key: String(1_000_000_000 + index), typeCode: index % 10 ? 'document' : 'pmUser' };
    yield { id: vertexId(index), labels: [LABELS[index % 2]], properties };
  }
}

export function* edgesOf(vertexCount) {
  const random = seededRandom(5);
  for (let index = 0; index < 5 * vertexCount; index++) {
    const [from, to] = [vertexId(random(vertexCount)), vertexId(random(vertexCount))];
    const properties = { typeKind: index % 4 ? 'worksOn' : 'observes' };
    yield { id: `e${1_000_000_000 + index}`, type: TYPES[index % 3], from, to, properties };
  }
}

export function* asJson(vertexCount) {
  for (const [opening, elements] of [
    ['{"vertices":[', verticesOf(vertexCount)],
    ['],"edges":[', edgesOf(vertexCount)],
  ]) {
    let [chunk, separator] = [opening, '\n'];
    for (const element of elements) {
      chunk += separator + JSON.stringify(element);
      separator = ',\n';
      if (chunk.length < 2 ** 16) continue;
      yield chunk;
      chunk = '';
    }
    yield chunk;
  }
  yield ']}\n';
}
