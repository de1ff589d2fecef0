import { once } from 'node:events';
import { createServer } from 'node:http';
import { text as textOf } from 'node:stream/consumers';
import { failure, StandInDatabase } from './protocol.js';

/**
 * An HTTP server that answers as ArangoDB does. With a password, it wants that of `root`.
 * `intercept(request, response)` returns true for a request that it takes over.
 */
export async function startStandIn({ port = 0, password = undefined } = {}) {
  const databases = new Map([['_system', new StandInDatabase()]]);

  function answer(request, database, authorization) {
    if (password !== undefined && authorization !== `Basic ${Buffer.from(`root:${password}`).toString('base64')}`) {
      return failure(401, 11, 'not authorized to execute this request');
    }
    if (!databases.has(database)) return failure(404, 1228, 'database not found');
    if (request.path[0] !== 'database') return databases.get(database).answer(request);
    if (request.method === 'DELETE') databases.delete(request.path[1]);
    else if (request.method === 'POST') {
      const { name } = JSON.parse(request.text);
      if (databases.has(name)) return failure(409, 1207, 'duplicate database name');
      databases.set(name, new StandInDatabase());
    } else return failure(405, 405, 'method not supported');
    return { code: request.method === 'POST' ? 201 : 200, body: { error: false, result: true } };
  }

  async function replyTo(incoming, response) {
    const { pathname, searchParams: search } = new URL(incoming.url, standIn.url);
    const segments = pathname.split('/').filter(Boolean).map(decodeURIComponent);
    const database = segments[0] === '_db' ? segments.splice(0, 2)[1] : '_system';
    const request = { method: incoming.method, path: segments.slice(1), search, text: await textOf(incoming) };
    return standIn.intercept?.(request, response)
      ? undefined
      : answer(request, database, incoming.headers.authorization);
  }

  const server = createServer(async (incoming, response) => {
    const reply = await replyTo(incoming, response).catch((error) => failure(400, 600, error.message));
    if (reply) response.writeHead(reply.code, { 'content-type': 'application/json' }).end(JSON.stringify(reply.body));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const standIn = {
    url: `http://127.0.0.1:${server.address().port}`,
    databases,
    intercept: undefined,
    close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      return closed;
    },
  };
  return standIn;
}
