import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';

export interface Holder {
  /** Whether to wait for more of a body that has this many bytes so far. */
  waits(bytes: number): boolean;
  /** Gives the body to send, and may change status and headers. It gets nothing for a body that was not waited for. */
  release(body: Buffer | undefined): string | undefined;
}

type Method = (this: ServerResponse, ...args: unknown[]) => unknown;

/**
 * Keeps a response's head and body back until it ends. It works on Node's own methods,
 * which every way of answering comes down to: JSON, text, files, streams and `write`.
 */
export function holdResponse(res: ServerResponse, holder: Holder): void {
  const methods = res as unknown as Record<'write' | 'end' | 'writeHead' | 'flushHeaders', Method>;
  const { write, end, writeHead } = methods;
  const chunks: Buffer[] = [];
  let bytes = 0;
  let state: 'holding' | 'sending' | 'sent' = 'holding';

  const keep = ([chunk, encoding]: unknown[]): void => {
    if (chunk === undefined || chunk === null || typeof chunk === 'function') return;
    const copy =
      typeof chunk === 'string'
        ? Buffer.from(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : 'utf8')
        : Buffer.from(chunk as Uint8Array);
    chunks.push(copy);
    bytes += copy.length;
  };
  const send = (whole: boolean): void => {
    const body = holder.release(whole ? Buffer.concat(chunks) : undefined);
    chunks.length = 0;
    state = 'sending';
    try {
      end.call(res, body);
    } finally {
      state = 'sent';
    }
  };
  const callbackIn = (args: unknown[]) => args.find((arg): arg is () => void => typeof arg === 'function');

  methods.flushHeaders = () => undefined;
  methods.writeHead = (...args) => (state === 'holding' ? noteHead(res, args) : writeHead.apply(res, args));
  methods.write = (...args) => {
    if (state === 'sending') return write.apply(res, args);
    if (state === 'holding') keep(args);
    if (state === 'holding' && !holder.waits(bytes)) send(false);
    const callback = callbackIn(args);
    if (callback) process.nextTick(callback);
    return true;
  };
  methods.end = (...args) => {
    if (state === 'sending') return end.apply(res, args);
    const callback = callbackIn(args);
    if (state === 'holding') {
      if (callback) res.once('finish', callback);
      keep(args);
      send(holder.waits(bytes));
    } else if (callback) process.nextTick(callback);
    return res;
  };
}

/** What `writeHead` does, short of sending. */
function noteHead(res: ServerResponse, [status, ...rest]: unknown[]): ServerResponse {
  res.statusCode = status as number;
  if (typeof rest[0] === 'string') res.statusMessage = rest[0];
  const headers = rest.find((arg) => typeof arg === 'object') as OutgoingHttpHeaders | unknown[] | null | undefined;
  const flat = (Array.isArray(headers) ? headers : Object.entries(headers ?? {})).flatMap((item, _, all) =>
    Array.isArray(all[0]) ? item : [item],
  ) as string[];
  for (let index = 0; index < flat.length; index += 2) res.removeHeader(flat[index] as string);
  for (let index = 0; index < flat.length; index += 2) {
    res.appendHeader(flat[index] as string, flat[index + 1] as string);
  }
  return res;
}
