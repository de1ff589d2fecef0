/** HTTP to one replica. `fetch` will not do: it has no retry on a new connection, and takes no certificates. */

import http, { type ClientRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { createSecureContext } from 'node:tls';
import { messageOf } from '../../support/errors.js';
import { invalidOption } from '../../support/options.js';
import type { RemotePdpOptions } from './options.js';

const DEFAULT_MAX_REPLY_BYTES = 8 * 2 ** 20;
const MOST_SOCKETS = 128;
/** Shorter than the idle time after which common firewalls and load balancers forget a connection. */
const IDLE_MS = 30_000;
const DEAD_CONNECTION = ['ECONNRESET', 'EPIPE'];

const UNTRUSTED = ' (give the certificate of its authority as tls.ca)';
const HINTS: Readonly<Record<string, string>> = {
  ECONNREFUSED: ' (is the server running, and on that port?)',
  EPROTO: ' (does the server speak https?)',
  DEPTH_ZERO_SELF_SIGNED_CERT: UNTRUSTED,
  SELF_SIGNED_CERT_IN_CHAIN: UNTRUSTED,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNTRUSTED,
};

export interface Message {
  /** Appended to the replica's address. */
  readonly path?: string;
  readonly type: string;
  readonly body: string;
}

export interface HttpReply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

/** Calls one of its two functions, unless it is cancelled first. */
type Post = (message: Message, onReply: (reply: HttpReply) => void, onFailure: (reason: string) => void) => () => void;

export interface Connection {
  /** For messages. It lacks the query, which may hold a key. */
  readonly name: string;
  /** Returns a function that cancels. */
  readonly post: Post;
  close(): void;
}

export function connect(url: URL, options: RemotePdpOptions): Connection {
  const { token, maxReplyBytes = DEFAULT_MAX_REPLY_BYTES } = options;
  const transport = url.protocol === 'https:' ? https : http;
  const security = options.tls && { secureContext: secureContextOf(options) };
  const pool = new transport.Agent({ ...security, keepAlive: true, maxSockets: MOST_SOCKETS, timeout: IDLE_MS });
  // When one pooled connection is dead the others may be too, so the retry opens its own.
  const fresh = new transport.Agent({ ...security });
  const common = { ...options.headers, ...(token && { authorization: `Bearer ${token}` }) };

  const post: Post = ({ path, type, body }, onReply, onFailure) => {
    const target = (path ? url.pathname.replace(/\/$/, '') + path : url.pathname) + url.search;
    const headers = { ...common, accept: type, 'content-type': type, 'content-length': Buffer.byteLength(body) };
    let request: ClientRequest;
    let over = false;
    const cancel = (): void => {
      if (!over) request.destroy();
      over = true;
    };
    const fail = (reason: string): void => {
      if (over) return;
      cancel();
      onFailure(reason);
    };
    const receive = (response: IncomingMessage): void => {
      const chunks: Buffer[] = [];
      let size = 0;
      response.on('error', () => fail('broke off its reply'));
      response.on('data', (chunk: Buffer) => {
        size += chunk.length;
        if (size > maxReplyBytes) fail(`sent a reply past maxReplyBytes (${maxReplyBytes})`);
        else chunks.push(chunk);
      });
      response.on('end', () => {
        if (over) return;
        over = true;
        onReply({ status: response.statusCode ?? 0, headers: response.headers, body: Buffer.concat(chunks) });
      });
    };
    const send = (agent: http.Agent): void => {
      let answered = false;
      const sent = transport.request(url, { method: 'POST', path: target, headers, agent }, (response) => {
        answered = true;
        // A server closes a connection that was never used with a 408, which then lies unread in the pool.
        if (response.statusCode !== 408 || agent !== pool) receive(response);
        else {
          send(fresh);
          sent.destroy();
        }
      });
      request = sent;
      sent.on('error', (error: NodeJS.ErrnoException) => {
        if (over || sent !== request) return;
        if (!answered && agent === pool && DEAD_CONNECTION.includes(error.code ?? '')) send(fresh);
        else fail(`failed with ${error.code ?? error.name}${HINTS[error.code ?? ''] ?? ''}`);
      });
      sent.end(body);
    };
    send(pool);
    return cancel;
  };

  return {
    name: url.origin + url.pathname,
    post,
    close() {
      pool.destroy();
      fresh.destroy();
    },
  };
}

function secureContextOf({ tls }: RemotePdpOptions): ReturnType<typeof createSecureContext> {
  try {
    return createSecureContext(tls);
  } catch (error) {
    throw invalidOption('createRemotePdp', `option "tls" cannot be used. ${messageOf(error)}`);
  }
}
