import type { Driver, Session } from 'neo4j-driver';
import { messageOf, Xacml4gError } from '../../src/support/errors.js';
import { isRecord, type OptionRule, option, required } from '../../src/support/options.js';
import { quote } from '../../src/support/text.js';

export interface Neo4jOptions {
  /** From `neo4j.driver(...)`. It stays yours to close. */
  readonly driver: Driver;
  /** Default: the user's home database. */
  readonly database?: string | undefined;
}

export const CONNECTION_RULES: Readonly<Record<keyof Neo4jOptions, OptionRule>> = {
  driver: required({
    expected: 'a driver from neo4j.driver()',
    accepts: (value) => isRecord(value) && typeof value.session === 'function',
  }),
  database: option.text,
};

/** For one step of an import, which moves thousands of elements. */
export const IMPORT_TIMEOUT_MS = 60_000;

/** Cypher, and the values that go with it. */
export interface Neo4jQuery {
  readonly text: string;
  readonly parameters: Readonly<Record<string, unknown>>;
}

type AccessMode = 'READ' | 'WRITE';
const ALL_RECORDS = -1;

/** Runs queries on one database. Each ends within its time, and fails only as `unavailable`. */
export class Connection {
  readonly timeoutMs: number;
  readonly #options: Neo4jOptions;

  constructor({ driver, database }: Neo4jOptions, timeoutMs: number) {
    this.#options = { driver, database };
    this.timeoutMs = timeoutMs;
  }

  /** `begun` lets several reads share one deadline. */
  async read<Row>(query: Neo4jQuery, begun = performance.now()): Promise<Row[]> {
    try {
      return await this.#run('READ', query, begun);
    } catch (error) {
      // A pooled connection may have died with its server, while another member of the cluster is well.
      if (!isRecord(error) || error.retryable !== true) throw failure(error);
      return this.#run<Row>('READ', query, begun).catch(fail);
    }
  }

  write<Row>(text: string, parameters: Neo4jQuery['parameters'] = {}): Promise<Row[]> {
    return this.#run<Row>('WRITE', { text, parameters }, performance.now()).catch(fail);
  }

  /** Reads in one transaction. The deadline is for each batch, and the server sends no more than is taken. */
  async *stream<Row>(query: Neo4jQuery, batchSize: number, signal: AbortSignal): AsyncGenerator<Row[]> {
    const session = this.#session('READ', batchSize);
    try {
      const records = session.run(query.text, query.parameters)[Symbol.asyncIterator]();
      const take = async (): Promise<Row[]> => {
        const rows: Row[] = [];
        while (rows.length < batchSize) {
          const next = await records.next();
          if (next.done) break;
          rows.push(next.value.toObject() as Row);
        }
        return rows;
      };
      for (let full = true; full; ) {
        signal.throwIfAborted();
        const rows = await this.#within(this.timeoutMs, take()).catch(fail);
        full = rows.length === batchSize;
        yield rows;
      }
    } finally {
      release(session);
    }
  }

  /** An auto-commit query is one round trip, and the driver does not retry it for half a minute. */
  async #run<Row>(mode: AccessMode, { text, parameters }: Neo4jQuery, begun: number): Promise<Row[]> {
    const timeout = Math.ceil(begun + this.timeoutMs - performance.now());
    if (timeout <= 0) throw this.#late();
    const session = this.#session(mode, ALL_RECORDS);
    try {
      const { records } = await this.#within(timeout, session.run(text, parameters, { timeout }));
      return records.map((record) => record.toObject() as Row);
    } finally {
      release(session);
    }
  }

  #session(defaultAccessMode: AccessMode, fetchSize: number): Session {
    const { driver, database } = this.#options;
    // With these bookmarks, a cluster's reader first catches up with what the application wrote by `executeQuery`.
    const bookmarkManager = driver.executeQueryBookmarkManager;
    return driver.session({ database, defaultAccessMode, fetchSize, bookmarkManager });
  }

  /** The server's own time-out does not help when the server has stalled. */
  #within<Value>(milliseconds: number, work: PromiseLike<Value>): Promise<Value> {
    let timer: NodeJS.Timeout;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(this.#late()), milliseconds);
    });
    return Promise.race([work, late]).finally(() => clearTimeout(timer));
  }

  #late(): Xacml4gError {
    const hint = 'If it is well, it may have been planning a new query, or may lack an index.';
    return new Xacml4gError('unavailable', `Neo4j did not answer within ${this.timeoutMs} ms. ${hint}`);
  }
}

/** Never awaited: closing hangs for as long as the server does. */
function release(session: Session): void {
  session.close().catch(() => {});
}

/** The driver's error is not kept as the cause, since we cannot vouch for what it holds. */
function failure(error: unknown): Xacml4gError {
  if (error instanceof Xacml4gError) return error;
  const code = isRecord(error) && typeof error.code === 'string' ? ` with ${quote(error.code)}` : '';
  const message = messageOf(error).replace(/\/\/\S*@/g, '//');
  return new Xacml4gError('unavailable', `Neo4j failed${code}: ${quote(message)}`);
}

function fail(error: unknown): never {
  throw failure(error);
}
