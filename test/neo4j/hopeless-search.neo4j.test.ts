/** Neo4j does not always stop such a search at its time-out, so it gets a server of its own, which is then killed. */

import neo4j from 'neo4j-driver';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createPdp } from 'xacml4g';
import { neo4jGraph } from 'xacml4g/neo4j';
import * as x from '../support/xml.js';
import { seed } from './database.js';
import { canLaunch, startNeo4j } from './server.js';

const DEADLINE_MS = 5000;

test.runIf(canLaunch())('a search that cannot end in time is Indeterminate', { timeout: 300_000 }, async () => {
  const server = await startNeo4j();
  const driver = neo4j.driver(server.uri);
  onTestFinished(async () => {
    await server.stop();
    // Closing waits for the abandoned session, which may never answer.
    driver.close().catch(() => undefined);
  });
  const ids = Array.from({ length: 40 }, (_, id) => id);
  const clique = ids.flatMap((from) => ids.filter((to) => to !== from).map((to) => ({ type: 'x', from, to })));
  await seed(driver, {
    vertices: [...ids, 'near'].map((id) => ({ id })),
    edges: [...clique, { type: 'y', from: 39, to: 'near' }],
  });
  // No trail comes back from `near`, but only trying them all shows that.
  const pattern = x.pattern(['', 'MinLength="1"', '', 'Type="y"', '', 'MinLength="1"', '']);
  const graph = neo4jGraph({ driver, timeoutMs: DEADLINE_MS });
  const pdp = await createPdp({ policies: { xml: x.policy(x.rule('Permit', pattern)) }, graph });
  const run = vi.spyOn(neo4j.Session.prototype, 'run');
  onTestFinished(() => run.mockRestore());

  const result = await pdp.decide({ subject: 0, action: 'read', resource: 1 });
  expect(result).toMatchObject({ decision: 'Indeterminate', degraded: 'unavailable' });
  const [, , { timeout }] = run.mock.lastCall;
  expect(timeout).toBeLessThanOrEqual(DEADLINE_MS);
});
