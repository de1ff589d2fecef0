import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createGraph, createPdp, createRemotePdp, servePdp } from 'xacml4g';
import { casePolicy, casesGraph } from '../support/cases.js';

/** Long enough that a busy machine does not turn an answer into a time-out. */
export const PATIENT_MS = 30_000;

export const TEAM = { user: '1196741133', task: '1196741778', document: '1196742142' };
export const PERMITTED = { subject: TEAM.user, action: 'read', resource: TEAM.document };
export const REFUSED = { ...PERMITTED, subject: 'observer' };

/** `PERMITTED` in the JSON Profile. */
export const PERMITTED_JSON = JSON.stringify({
  Request: {
    AccessSubject: { Attribute: { AttributeId: 'urn:oasis:names:tc:xacml:1.0:subject:subject-id', Value: TEAM.user } },
    Resource: { Attribute: { AttributeId: 'urn:oasis:names:tc:xacml:1.0:resource:resource-id', Value: TEAM.document } },
  },
});

export const teamPdp = (options = {}) =>
  createPdp({ policies: casePolicy('team'), graph: createGraph(casesGraph()), idProperty: '_key', ...options });

/** A server in this process, by default on the team policy, which is closed after the test. */
export async function serve(options = {}) {
  const pdp = options.pdp ?? (await teamPdp());
  const entries = [];
  const log = (entry) => entries.push(entry);
  const server = await servePdp({ port: 0, bodyTimeoutMs: PATIENT_MS, log, ...options, pdp });
  onTestFinished(server.close);
  const { origin, port } = new URL(server.url);
  return { ...server, pdp, entries, origin, port: Number(port) };
}

export function client(url, options = {}) {
  const pdp = createRemotePdp({ url, timeoutMs: PATIENT_MS, ...options });
  onTestFinished(pdp.close);
  return pdp;
}

/** Serves a listener or an app on loopback until the test ends. */
export async function listen(listener, port = 0) {
  const server = createServer(listener);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(close);
  const origin = `http://127.0.0.1:${server.address().port}`;
  return { server, close, origin, url: `${origin}/pdp` };
}

/** A stand-in PDP. `answer(response, call)` runs once the body has come; `calls` holds what was sent. */
export async function standIn(answer) {
  const calls = [];
  const served = await listen(async (request, response) => {
    const body = Buffer.concat(await request.toArray().catch(() => [])).toString();
    calls.push({ body, headers: request.headers, url: request.url });
    answer(response, calls.at(-1));
  });
  return { ...served, calls };
}

export const decisionJson = (...decisions) => JSON.stringify({ Response: decisions.map((Decision) => ({ Decision })) });

export const post = (url, body, headers = {}) =>
  fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body),
  });

/** Writes bytes to one of our servers. `received` gives all that it sent, once it has closed the connection. */
export function rawCall(port, text) {
  const socket = connect(port, '127.0.0.1');
  let received = '';
  socket.on('data', (chunk) => (received += chunk)).on('error', () => {});
  socket.write(text);
  onTestFinished(() => void socket.destroy());
  return { socket, received: new Promise((resolve) => socket.on('close', () => resolve(received))) };
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'xacml4g-remote-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
