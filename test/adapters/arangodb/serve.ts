/** Leaves the stand-in running, for the example. Its argument is the port. */

import { startStandIn } from './stand-in.js';

const { url } = await startStandIn({ port: Number(process.argv[2] ?? 8529), password: process.env.ARANGO_PASSWORD });
console.log(`A stand-in for ArangoDB, which keeps its data in memory, is at ${url}`);
