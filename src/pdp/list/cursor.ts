/** A cursor holds the last id given, so pages neither repeat nor skip an item while the graph changes. */

import { Xacml4gError } from '../../support/errors.js';

export function cursorAfter(id: string): string {
  return Buffer.from(JSON.stringify({ after: id })).toString('base64url');
}

export function readCursor(cursor: string): string {
  try {
    const { after } = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as { after: unknown };
    if (typeof after === 'string' && cursorAfter(after) === cursor) return after;
  } catch {
    // Refused below, like any other text that is no cursor.
  }
  throw new Xacml4gError('invalid-request', 'The cursor is not one that a listing gave.');
}
