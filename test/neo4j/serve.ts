/** `npm run neo4j [-- PORT]`: keeps an empty Neo4j running until it is interrupted. */

import { startNeo4j } from './server.js';

const server = await startNeo4j({ port: Number(process.argv[2] ?? 7687) });
console.log(`Neo4j is listening on ${server.uri}, with no password. Ctrl-C stops it and discards its data.`);
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => server.stop());
await server.ended();
await server.stop();
