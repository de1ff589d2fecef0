import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { HttpError } from './reply.js';

/** A check that throws a 401. It compares digests, so its time shows neither the token's content nor its length. */
export function tokenCheck(token: string | undefined): (request: IncomingMessage) => void {
  if (token === undefined) return () => {};
  const expected = digestOf(token);
  return ({ headers }) => {
    const given = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
    if (timingSafeEqual(digestOf(given), expected)) return;
    throw new HttpError(401, 'The bearer token is missing or wrong.', { 'www-authenticate': 'Bearer' });
  };
}

function digestOf(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
