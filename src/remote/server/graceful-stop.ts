import type { Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** Call it before adding the request listener. Its result stops the server, and lets requests under way finish. */
export function gracefulStop(server: Server, graceMs: number): () => Promise<void> {
  // The server's own list lacks connections that are still in a TLS handshake.
  const sockets = new Set<Socket>();
  const underWay = new Set<ServerResponse>();
  let stopped: Promise<void> | undefined;
  const dropConnections = (): void => {
    for (const socket of sockets) socket.destroy();
  };

  server.on('connection', (socket: Socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
  server.on('request', (_request, response) => {
    underWay.add(response);
    if (stopped) response.shouldKeepAlive = false;
    response.once('close', () => {
      underWay.delete(response);
      if (stopped && underWay.size === 0) dropConnections();
    });
  });

  return () => {
    stopped ??= new Promise((resolve) => {
      const timer = setTimeout(dropConnections, graceMs);
      server.close(() => {
        clearTimeout(timer);
        resolve();
      });
      for (const response of underWay) response.shouldKeepAlive = false;
      if (underWay.size === 0) dropConnections();
    });
    return stopped;
  };
}
