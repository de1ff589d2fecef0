import type { IncomingMessage } from 'node:http';
import { decodeText } from '../../formats/encoding.js';
import { messageOf, Xacml4gError } from '../../support/errors.js';
import { type Limits, limitExceeded } from '../../support/limits.js';
import { HEADER } from '../protocol.js';
import { HttpError } from './reply.js';

/** Where frameworks' body parsers leave their work. */
export interface ParsedBody {
  readonly body?: unknown;
  readonly rawBody?: unknown;
}

export interface BodySetting {
  readonly limits: Limits;
  readonly timeoutMs: number;
}

/** The body as text: from the stream, or from `parsed` where a body parser has taken that. */
export async function readBody(request: IncomingMessage, parsed: ParsedBody, setting: BodySetting): Promise<string> {
  // Not `parsed.body`, which Express 4's parsers set to {} even when they read nothing.
  const taken = request.readableEnded || request.readableDidRead;
  const body = taken ? recover(parsed) : await receive(request, setting);
  if (Buffer.byteLength(body) > setting.limits.requestBytes) throw tooLarge(setting.limits);
  const encoding = /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(request.headers['content-type'] ?? '')?.[1];
  try {
    return decodeText(body, { file: 'body', encoding });
  } catch (error) {
    throw error instanceof Xacml4gError && error.code === 'invalid-option' ? new HttpError(415, error.message) : error;
  }
}

function receive(request: IncomingMessage, { limits, timeoutMs }: BodySetting): Promise<Buffer> {
  const { 'content-encoding': coding = 'identity', 'content-length': length } = request.headers;
  if (coding.toLowerCase() !== 'identity') throw new HttpError(415, 'Send the body without Content-Encoding.');
  if (Number(length) > limits.requestBytes) throw tooLarge(limits);
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const settle = (error?: HttpError): void => {
      clearTimeout(timer);
      request.off('data', onData).off('end', settle).off('close', onClose);
      if (error) reject(error);
      else resolve(Buffer.concat(chunks));
    };
    const onData = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > limits.requestBytes) settle(tooLarge(limits));
      else chunks.push(chunk);
    };
    const onClose = (): void => settle(new HttpError(400, 'The connection closed before the body was complete.'));
    const onTimeout = (): void => settle(new HttpError(408, `The body took longer than ${timeoutMs} ms to arrive.`));
    const timer = setTimeout(onTimeout, timeoutMs);
    request.on('data', onData).on('end', settle).on('close', onClose).resume();
  });
}

function recover({ rawBody, body }: ParsedBody): string | Uint8Array {
  for (const raw of [rawBody, body]) if (typeof raw === 'string' || raw instanceof Uint8Array) return raw;
  if (body === undefined) {
    throw new Xacml4gError('invalid-response', 'The body was read before the PDP saw it. Mount the PDP earlier.');
  }
  try {
    return JSON.stringify(body, refuseRounded);
  } catch (error) {
    throw new Xacml4gError('invalid-request', `The body cannot be used as it was parsed. ${messageOf(error)}`);
  }
}

/** A rounded id would name another element. */
function refuseRounded(_name: string, value: unknown): unknown {
  if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw new Error('A number past 2^53 may have been rounded. Mount the PDP before the body parser.');
}

function tooLarge(limits: Limits): HttpError {
  const { message, code } = limitExceeded("The request's size", 'requestBytes', limits);
  return new HttpError(413, message, { [HEADER.error]: code });
}
