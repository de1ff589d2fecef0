import { describe } from 'vitest';
import { iterableSource, subsetGraph } from 'xacml4g';
import { neo4jGraph, neo4jTarget } from 'xacml4g/neo4j';
import { PATIENT, seed } from './database.js';
import { useDatabase } from './use-database.js';

/** A `graph` that copies this data, or what this function gives, into Neo4j. */
export function copyOf(data, targetOptions, options = {}) {
  const open = typeof data === 'function' ? data : () => [...data.vertices, ...data.edges];
  const target = neo4jTarget({ ...PATIENT, ...targetOptions });
  return subsetGraph({ sources: [iterableSource(open)], target, onRefresh() {}, ...options });
}

/** Declares tests for both ways in which Cypher answers. `open(data)` stores a graph and gives a PDP's `graph`. */
export function describeEachLayout(declare) {
  const driver = useDatabase();
  const direct = async (data) => {
    await seed(driver, data);
    return neo4jGraph({ driver, ...PATIENT });
  };
  describe('on Neo4j directly', () => declare(direct, true, driver));
  describe('on a subset in Neo4j', () =>
    declare(async (data, options) => copyOf(data, { driver }, options), false, driver));
}
