export type { Neo4jQuery } from './connection.js';
export { type Neo4jGraph, type Neo4jGraphOptions, neo4jGraph } from './graph.js';
export type { Neo4jIndex } from './indexes.js';
export { type Neo4jSourceOptions, neo4jSource } from './source.js';
export { type Neo4jSubsetOptions, type Neo4jTargetOptions, neo4jSubset, neo4jTarget } from './subset/target.js';
