import type { Graph } from 'xacml4g';
import type { TeamGraph } from '../team-graph.js';

export type Collection = 'dataObjects' | 'tasks' | 'dataObjectRelations';

/** Where the example's data lives. The policies and the routes are the same for each. */
export interface Store {
  /** What the PDP decides on. */
  readonly graph: Graph;
  /** Runs once the PDP has told the graph what its policies need. */
  ready?(): Promise<unknown>;
  read(collection: Collection, key: string): Promise<object | undefined>;
  revoke(accessKey: string): Promise<void>;
  /** Fills an empty store, and refuses one that holds TEAM data. */
  seed?(data: TeamGraph): Promise<void>;
  close?(): Promise<void>;
}

export async function openStore(name = 'memory'): Promise<Store> {
  if (name === 'memory') return (await import('./memory.js')).memoryStore();
  if (name === 'neo4j') return (await import('./neo4j.js')).neo4jStore();
  if (name === 'arangodb') return (await import('./arangodb.js')).arangoStore();
  throw new Error(`TEAM_STORE is memory, neo4j or arangodb, not ${JSON.stringify(name)}.`);
}
