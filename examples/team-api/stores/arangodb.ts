/** Source-subset mode: what the policies need is copied into memory, and copied again on a change. */

import { Database } from 'arangojs';
import { subsetGraph } from 'xacml4g';
import { arangoSource } from 'xacml4g/arangodb';
import type { Store } from './store.js';

export function arangoStore(): Store {
  const { ARANGO_URL = 'http://127.0.0.1:8529', ARANGO_USERNAME = 'root', ARANGO_PASSWORD = '' } = process.env;
  const db = new Database({
    url: ARANGO_URL,
    databaseName: process.env.ARANGO_DATABASE ?? '_system',
    auth: { username: ARANGO_USERNAME, password: ARANGO_PASSWORD },
  });
  const graph = subsetGraph({ sources: [arangoSource({ db })], refreshMs: 60_000 });
  return {
    graph,
    read: async (collection, key) => (await db.collection(collection).document(key, { graceful: true })) ?? undefined,
    async revoke(accessKey) {
      await db.collection('accessRelations').remove(accessKey);
      await graph.refresh();
    },
    async seed({ vertices, edges }) {
      const collections = new Map<string, object[]>();
      const add = (id: string, document: object): void => {
        const name = id.slice(0, id.indexOf('/'));
        if (!collections.has(name)) collections.set(name, []);
        collections.get(name)?.push(document);
      };
      for (const { id, properties } of vertices) add(id, properties);
      for (const { id, from, to, properties } of edges) add(id, { ...properties, _from: from, _to: to });
      for (const name of collections.keys()) {
        if (await db.collection(name).exists()) throw new Error(`The database has a collection ${name} already.`);
      }
      for (const [name, documents] of collections) {
        await (name.endsWith('Relations') ? db.createEdgeCollection(name) : db.createCollection(name));
        await db.collection(name).import(documents);
      }
    },
    async close() {
      await graph.close();
      db.close();
    },
  };
}
