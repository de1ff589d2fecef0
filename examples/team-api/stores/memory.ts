import { createGraph } from 'xacml4g';
import { generateTeamGraph } from '../team-graph.js';
import type { Store } from './store.js';

export function memoryStore(): Store {
  const graph = createGraph(generateTeamGraph());
  return {
    graph,
    async read(collection, key) {
      const id = `${collection}/${key}`;
      return (graph.getVertex(id) ?? graph.getEdge(id))?.properties;
    },
    async revoke(accessKey) {
      graph.removeEdge(`accessRelations/${accessKey}`);
    },
  };
}
