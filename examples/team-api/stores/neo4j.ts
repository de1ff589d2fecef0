/** Direct mode: each pattern is a Cypher query on the live data. */

import neo4j from 'neo4j-driver';
import { neo4jGraph } from 'xacml4g/neo4j';
import type { Store } from './store.js';

const SLICE = 5000;
const READS = {
  dataObjects: 'MATCH (it:dataObjects {_key: $key}) RETURN properties(it) AS it',
  tasks: 'MATCH (it:tasks {_key: $key}) RETURN properties(it) AS it',
  dataObjectRelations: 'MATCH ()-[it:dataObjectRelations {_key: $key}]->() RETURN properties(it) AS it',
};
const CREATE_VERTICES = `UNWIND $rows AS row CREATE (it) SET it:$(row.labels), it = row.properties
  RETURN row.id AS id, elementId(it) AS node`;
const CREATE_EDGES = `UNWIND $rows AS row
  MATCH (a) WHERE elementId(a) = row.from MATCH (b) WHERE elementId(b) = row.to
  CREATE (a)-[it:$(row.type)]->(b) SET it = row.properties`;

export function neo4jStore(): Store {
  const { NEO4J_URI = 'bolt://127.0.0.1:7687', NEO4J_USERNAME = 'neo4j', NEO4J_PASSWORD } = process.env;
  const database = process.env.NEO4J_DATABASE;
  const driver = neo4j.driver(NEO4J_URI, NEO4J_PASSWORD ? neo4j.auth.basic(NEO4J_USERNAME, NEO4J_PASSWORD) : undefined);
  const run = async (query: string, parameters: object = {}) =>
    (await driver.executeQuery(query, parameters, { database })).records;
  // A server that has just started takes seconds to plan its first queries.
  const graph = neo4jGraph({ driver, database, timeoutMs: 10_000 });
  return {
    graph,
    ready: () => graph.createIndexes(),
    read: async (collection, key) => (await run(READS[collection], { key }))[0]?.get('it'),
    async revoke(key) {
      await run('MATCH ()-[it:accessRelations {_key: $key}]->() DELETE it', { key });
    },
    async seed({ vertices, edges }) {
      const taken = await run('MATCH (it:dataObjects|tasks) RETURN 1 LIMIT 1');
      if (taken.length > 0) throw new Error('The database holds dataObjects or tasks already.');
      const nodes = new Map<string, string>();
      for (let start = 0; start < vertices.length; start += SLICE) {
        const created = await run(CREATE_VERTICES, { rows: vertices.slice(start, start + SLICE) });
        for (const record of created) nodes.set(record.get('id'), record.get('node'));
      }
      const rows = edges.map((edge) => ({ ...edge, from: nodes.get(edge.from), to: nodes.get(edge.to) }));
      for (let start = 0; start < rows.length; start += SLICE) {
        await run(CREATE_EDGES, { rows: rows.slice(start, start + SLICE) });
      }
    },
    close: () => driver.close(),
  };
}
