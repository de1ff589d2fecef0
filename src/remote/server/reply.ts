import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { type ErrorCode, Xacml4gError } from '../../support/errors.js';
import { HEADER, REQUEST_ERRORS } from '../protocol.js';

const LINGER_MS = 1000;

export interface Reply {
  readonly status?: number;
  readonly type: string;
  readonly body: string;
  readonly headers?: OutgoingHttpHeaders;
}

/** A refusal that has an HTTP status of its own. */
export class HttpError extends Error {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;

  constructor(status: number, message: string, headers: OutgoingHttpHeaders = {}) {
    super(message);
    this.status = status;
    this.headers = headers;
  }
}

export function jsonReply(value: unknown, status = 200): Reply {
  return { status, type: 'application/json', body: JSON.stringify(value) };
}

export function statusOf(code: ErrorCode): number {
  return REQUEST_ERRORS.get(code) ?? (code === 'unavailable' ? 503 : 500);
}

/** The message of an error that was not raised on purpose goes to the log only. */
export function errorReply(error: unknown): Reply & { readonly status: number } {
  const text = (message: string): Reply => ({ type: 'text/plain; charset=utf-8', body: `${message}\n` });
  if (error instanceof HttpError) return { ...text(error.message), status: error.status, headers: error.headers };
  if (!(error instanceof Xacml4gError)) return { ...text('The PDP failed. Its log says why.'), status: 500 };
  return { ...text(error.message), status: statusOf(error.code), headers: { [HEADER.error]: error.code } };
}

export function send(request: IncomingMessage, response: ServerResponse, reply: Reply): void {
  if (response.headersSent || response.destroyed) return;
  const { 'content-length': length, 'transfer-encoding': chunked, 'x-request-id': id } = request.headers;
  const unread = !request.complete && (Number(length) > 0 || chunked !== undefined);
  response.writeHead(reply.status ?? 200, {
    'content-type': reply.type,
    'content-length': Buffer.byteLength(reply.body),
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    ...(id !== undefined && { 'x-request-id': id }),
    ...(unread && { connection: 'close' }),
    ...reply.headers,
  });
  // With a string, Node would write the headers in its encoding, and change the bytes of an id that is not ASCII.
  const body = Buffer.from(reply.body);
  if (!unread) return void response.end(body);

  // Closing on a caller that is still sending resets the connection, and it may then never see this reply.
  response.write(body);
  const end = (): void => void response.end();
  const timer = setTimeout(end, LINGER_MS);
  response.once('close', () => clearTimeout(timer));
  request.once('end', end).resume();
}
