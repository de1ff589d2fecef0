import { once } from 'node:events';
import express from 'express';
import { onTestFinished } from 'vitest';
import { xacml4g } from 'xacml4g/express';

/** An Express app on loopback for one test. `status(id)` asks it for a document as `ann`. */
export async function guardedApp(pdp) {
  const seen = { handled: 0, errors: [], bodies: [] };
  const app = express();
  const authz = xacml4g({ pdp, subject: () => 'ann', cache: false, onError: (error) => seen.errors.push(error) });
  app.get('/docs/:id', authz.guard({ action: 'read', resource: (_, { id }) => id }), (_, res) => {
    seen.handled++;
    res.end();
  });
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const status = async (id) => {
    const response = await fetch(`http://127.0.0.1:${server.address().port}/docs/${id}`);
    seen.bodies.push(await response.text());
    return response.status;
  };
  return { seen, status };
}
