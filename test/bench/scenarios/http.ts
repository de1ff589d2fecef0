/** The client writes to sockets by hand, so that the server is what limits the rate. */

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { race, ratio } from '../support/race.js';
import { table, target } from '../support/report.js';
import { team, teamCases } from '../support/team.js';

const [ROUND, CONNECTIONS] = [400, 16];

// Permits only, so that both sides run the handler.
const distinct = teamCases(team(), 100_000)
  .filter(({ permitted }) => permitted)
  .map(({ request }) =>
    Buffer.from(`GET /docs/${request.resource} HTTP/1.1\r\nHost: bench\r\nx-user: ${request.subject}\r\n\r\n`),
  );

const LOADS = { '100 requests, repeated': distinct.slice(0, 100), 'distinct requests': distinct };

function contestant({ name, port }, requests) {
  const sockets = Array.from({ length: CONNECTIONS }, () => connect({ port, host: '127.0.0.1', noDelay: true }));
  let sent = 0;
  const drive = (socket, until) =>
    new Promise((resolve, reject) => {
      let reply = '';
      const send = () => (sent < until ? socket.write(requests[sent++ % requests.length]) : resolve());
      socket.removeAllListeners('data').on('data', (chunk) => {
        reply += chunk.toString('latin1');
        if (!reply.endsWith('}')) return;
        if (!reply.startsWith('HTTP/1.1 200')) return reject(new Error(`${name} answered ${reply}`));
        reply = '';
        send();
      });
      send();
    });
  return {
    name,
    sockets,
    async run(round) {
      await Promise.all(sockets.map((socket) => drive(socket, (round + 1) * ROUND)));
      return ROUND;
    },
  };
}

/** Waking a sleeping client is dear in a virtual machine, and would be charged to the slower server. */
function stayAwake() {
  if (server.connected) setImmediate(stayAwake);
}

const server = fork(new URL('../support/http-apps.ts', import.meta.url));
const [apps] = await once(server, 'message');
stayAwake();
try {
  for (const [load, requests] of Object.entries(LOADS)) {
    const contestants = apps.map((app) => contestant(app, requests));
    const results = await race(contestants, { rounds: 61, warmUp: 20 });
    for (const socket of contestants.flatMap(({ sockets }) => sockets)) socket.destroy();
    const shares = results.map((each, index) => ratio(results[index - (index % 4)], each));
    table(
      `HTTP on loopback, ${load}`,
      ['App', 'Requests per second', 'Share of bare'],
      results.map(({ name, time }, index) => [name, 1e6 / time, `${Math.round(100 * shares[index])}%`]),
    );
    target("at least 90% of the bare route's throughput", Math.min(...shares) >= 0.9);
  }
} finally {
  server.disconnect();
}
