/** `npm run test:neo4j`: runs the suites that need a real Neo4j. Arguments go to vitest. */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { scratchNeo4j } from './server.js';

const vitest = fileURLToPath(new URL('../../node_modules/vitest/vitest.mjs', import.meta.url));
const server = await scratchNeo4j();
const tests = spawn(process.execPath, [vitest, 'run', '--project', 'neo4j', ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...process.env, XACML4G_TEST_NEO4J_URI: server.uri },
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => tests.kill(signal));
const [code] = await once(tests, 'exit');
await server.stop();
process.exitCode = code ?? 1;
