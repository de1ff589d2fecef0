/** A page token holds the listing's cursor, the page size, and a digest that ties it to its search. */

import { createHash } from 'node:crypto';
import { Xacml4gError } from '../../support/errors.js';

export interface Position {
  readonly cursor?: string | undefined;
  readonly limit?: number | undefined;
}

export function writeToken(search: unknown, { cursor, limit }: Position): string {
  return Buffer.from(JSON.stringify({ search: digestOf(search), cursor, limit })).toString('base64url');
}

/** The listing checks the cursor and the limit, as it does for any caller. */
export function readToken(search: unknown, token: string): Position {
  try {
    const { search: digest, cursor, limit } = JSON.parse(Buffer.from(token, 'base64url').toString());
    if (digest === digestOf(search)) return { cursor, limit };
  } catch {
    // Refused below, like the token of another search.
  }
  throw new Xacml4gError('invalid-request', 'page.token is not one that this same search gave.');
}

function digestOf(search: unknown): string {
  const text = JSON.stringify(search, (_name, value) => (typeof value === 'bigint' ? String(value) : value));
  return createHash('sha256').update(text).digest('base64url').slice(0, 16);
}
