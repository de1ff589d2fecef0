import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo } from 'node:net';
import type { TlsOptions } from 'node:tls';
import { messageOf, Xacml4gError } from '../../support/errors.js';
import { isRecord, option } from '../../support/options.js';
import { warn } from '../../support/warn.js';
import { addressFor, type Binding, DEFAULT_PORT } from './address.js';
import { gracefulStop } from './graceful-stop.js';
import { createPdpHandler, type PdpHandler } from './handler.js';
import { checkHandlerOptions, DEFAULT_BODY_TIMEOUT_MS, type PdpHandlerOptions } from './options.js';

export const DEFAULT_GRACE_MS = 10_000;
/** Longer than clients and common load balancers keep an idle connection, so that they close it first. */
const KEEP_ALIVE_MS = 65_000;

export interface PdpServerOptions extends PdpHandlerOptions, Binding {
  /** Default 8484. With 0 the system picks a free one. */
  readonly port?: number | undefined;
  /** `cert` and `key`, and whatever else `https.createServer` takes. */
  readonly tls?: TlsOptions | undefined;
  /** How long `close` waits for requests under way. Default 10,000. */
  readonly graceMs?: number | undefined;
}

export interface PdpServer extends Pick<PdpHandler, 'recordReload'> {
  /** The address of the XACML endpoint, as `createRemotePdp` takes it. */
  readonly url: string;
  /** Takes no more connections, answers the requests under way, and then resolves. */
  close(): Promise<void>;
}

/** `xacml4g serve` as a function. Resolves once the server listens. */
export async function servePdp(options: PdpServerOptions): Promise<PdpServer> {
  checkHandlerOptions('servePdp', options, {
    host: option.text,
    port: {
      expected: 'a port from 0 to 65535',
      accepts: (port) => Number.isInteger(port) && Number(port) >= 0 && Number(port) < 2 ** 16,
    },
    allowUnauthenticated: option.boolean,
    tls: {
      expected: 'an object with "cert" and "key", or with "pfx"',
      accepts: (tls) => isRecord(tls) && Boolean((tls.cert && tls.key) || tls.pfx),
    },
    graceMs: option.milliseconds,
  });
  const { host, port = DEFAULT_PORT, allowUnauthenticated, tls, graceMs = DEFAULT_GRACE_MS, ...rest } = options;
  const address = await addressFor({ host, token: rest.token, allowUnauthenticated });
  const handler = createPdpHandler(rest);
  const server = createServer(tls, Math.ceil(rest.bodyTimeoutMs ?? DEFAULT_BODY_TIMEOUT_MS));
  const close = gracefulStop(server, graceMs);
  server.on('request', handler);
  await once(server.listen(port, address), 'listening').catch((error: NodeJS.ErrnoException) => {
    const reason = error.code === 'EADDRINUSE' ? 'Another program uses it.' : error.message;
    throw new Xacml4gError('invalid-option', `Cannot listen on port ${port} of ${address}. ${reason}`);
  });
  // Such as running out of file descriptors, which passes.
  server.on('error', (error) => warn(`The PDP's server: ${error.message}`));
  const origin = `${tls ? 'https' : 'http'}://${address.includes(':') ? `[${address}]` : address}`;
  const url = `${origin}:${(server.address() as AddressInfo).port}${rest.prefix ?? ''}/pdp`;
  return { url, close, recordReload: handler.recordReload };
}

/** A caller has `patienceMs` for the handshake and for the headers. The handler keeps the time for the body. */
function createServer(tls: TlsOptions | undefined, patienceMs: number): http.Server {
  const timeouts = {
    headersTimeout: patienceMs,
    requestTimeout: 0,
    connectionsCheckingInterval: 250,
    keepAliveTimeout: KEEP_ALIVE_MS,
  };
  if (!tls) return http.createServer(timeouts);
  try {
    return https.createServer({ handshakeTimeout: patienceMs, ...tls, ...timeouts });
  } catch (error) {
    throw new Xacml4gError('invalid-option', `The TLS certificate and key cannot be used. ${messageOf(error)}`);
  }
}
