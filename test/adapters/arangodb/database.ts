import { randomBytes } from 'node:crypto';
import { Database } from 'arangojs';
import { startStandIn } from './stand-in.js';

/** A database of its own: on the server at XACML4G_TEST_ARANGO_URL, or else on a stand-in. */
export async function startArango({ url: realUrl = process.env.XACML4G_TEST_ARANGO_URL, password = undefined } = {}) {
  const standIn = realUrl ? undefined : await startStandIn({ password });
  const url = standIn?.url ?? realUrl;
  const { XACML4G_TEST_ARANGO_USERNAME: username = 'root', XACML4G_TEST_ARANGO_PASSWORD = '' } = process.env;
  const auth = standIn
    ? { username: 'root', password: password ?? '' }
    : { username, password: XACML4G_TEST_ARANGO_PASSWORD };
  const system = new Database({ url, auth });
  const db = await system.createDatabase(`xacml4g_test_${randomBytes(4).toString('hex')}`);
  return {
    url,
    auth,
    db,
    standIn,
    /** Replaces all the data. A collection whose documents have `_from` holds edges. */
    async seed(collections) {
      for (const { name } of await db.listCollections()) await db.collection(name).drop();
      for (const [name, documents] of Object.entries(collections)) {
        await (documents[0]?._from ? db.createEdgeCollection(name) : db.createCollection(name));
        const { errors } = await db.collection(name).import(documents);
        if (errors > 0) throw new Error(`ArangoDB refused ${errors} documents of ${name}.`);
      }
    },
    async close() {
      await (standIn ? standIn.close() : system.dropDatabase(db.name));
      system.close();
    },
  };
}
