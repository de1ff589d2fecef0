/** What a handler finds on `req.authz` or `ctx.state.authz`. */

import type { ListedItem, ResourceQuery } from '../pdp/api.js';
import type { RequestAttributes } from '../pdp/attributes.js';
import type { MaybeIdentifier } from './options.js';
import type { Verdict } from './verdict.js';

/** A field that is given as undefined is a bad request. It never means "any". */
export interface Question {
  readonly action: string;
  readonly resource?: MaybeIdentifier;
  readonly path?: readonly MaybeIdentifier[] | undefined;
  /** Added to the subject and environment attributes of the request. */
  readonly attributes?: RequestAttributes | undefined;
}

/** A `Question` for each row. */
export interface RowQuestion<Row> {
  readonly action: string;
  readonly resource: (row: Row) => MaybeIdentifier;
  readonly path?: ((row: Row) => readonly MaybeIdentifier[] | undefined) | undefined;
  readonly attributes?: ((row: Row) => RequestAttributes | undefined) | undefined;
}

export interface ListQuestion<Row> extends Omit<ResourceQuery, 'subject'> {
  /** Gives the row to show for an item, so that a mask applies to that row and not to the whole response. */
  readonly load?: ((item: ListedItem) => Row | PromiseLike<Row>) | undefined;
}

export interface Rows<Row> {
  readonly items: Row[];
  /** Present when there is another page. */
  readonly cursor?: string | undefined;
}

/**
 * The request's verdict, and further questions for the same subject under the same cache and obligation rules.
 * A question that cannot be answered rejects with an error whose `status` the framework sends.
 */
export interface Authz extends Verdict {
  /** True after a Permit whose obligations were met. */
  can(question: Question): Promise<boolean>;
  /** The permitted rows, in order, decided in one batch. A masked row is a copy without those fields. */
  filter<Row>(rows: readonly Row[], question: RowQuestion<Row>): Promise<Row[]>;
  /** A page of the graph's elements that the subject may act on. */
  list<Row = ListedItem>(question: ListQuestion<Row>): Promise<Rows<Row>>;
}
