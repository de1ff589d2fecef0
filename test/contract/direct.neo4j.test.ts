import { neo4jGraph } from 'xacml4g/neo4j';
import { PATIENT, seed } from '../neo4j/database.js';
import { useDatabase } from '../neo4j/use-database.js';
import { describeContract } from './suite.js';

const driver = useDatabase();

async function load(data) {
  await seed(driver, data);
  return () => neo4jGraph({ driver, ...PATIENT });
}

describeContract({ name: 'Neo4j directly', load }, 100);
