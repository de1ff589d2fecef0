/** Puts the TEAM graph into the database that TEAM_STORE names, or into a file. */

import { createGraph, saveGraph } from 'xacml4g';
import { openStore } from './stores/store.js';
import { generateTeamGraph } from './team-graph.js';

const [file] = process.argv.slice(2);
const data = generateTeamGraph();

try {
  if (file) await saveGraph(createGraph(data), file);
  else {
    const store = await openStore(process.env.TEAM_STORE);
    if (!store.seed) throw new Error('Set TEAM_STORE to neo4j or arangodb, or name a file to write.');
    await store.seed(data).finally(() => store.close?.());
  }
  console.log(`Wrote ${data.vertices.length} vertices and ${data.edges.length} edges.`);
} catch (error) {
  // The message alone: an arangojs error holds its request, password included.
  console.error((error as Error).message);
  process.exitCode = 1;
}
