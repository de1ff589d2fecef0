/** Every write to a subset. Each first locks the head, so the writes of several importers never interleave. */

import type { Coverage } from '../../../src/graph/store.js';
import type { Connection } from '../connection.js';
import { cypherName } from '../cypher/names.js';
import { changeSchema } from '../indexes.js';
import { BUILD_PROPERTY, OWN_LABEL } from '../layout.js';
import { assertKnownLayout, HEAD_LABEL, LAYOUT_VERSION, writeCoverage } from './head.js';

const OWN = cypherName(OWN_LABEL);
const BUILD = cypherName(BUILD_PROPERTY);
/** Writing takes the lock, and what is read after that is up to date. */
const LOCK = 'SET head.lock = true REMOVE head.lock WITH head';
const LOCK_HEAD = `MATCH (head:${HEAD_LABEL} {name: $subset}) ${LOCK}`;
const WHILE_BUILDING = `${LOCK_HEAD} WHERE $build IN head.building`;
const PREVIOUS = '[build IN [head.previous] WHERE build IS NOT NULL]';
/** By then no decision is still reading the build before the current one. */
const GRACE_MS = 60_000;
const DELETED_AT_ONCE = 5000;

export interface VertexRow {
  readonly labels: readonly string[];
  readonly properties: Record<string, unknown>;
}

export interface EdgeRow {
  readonly type: string;
  /** Element ids. They are safe to keep, since a build's nodes are deleted only after its writes have been barred. */
  readonly from: string | undefined;
  readonly to: string | undefined;
  readonly properties: Record<string, unknown>;
}

export class SubsetStore {
  readonly #connection: Connection;
  readonly #name: string;

  constructor(connection: Connection, name: string) {
    this.#connection = connection;
    this.#name = name;
  }

  /** Gives the database's time. */
  async begin(build: string): Promise<number> {
    const unique = `CREATE CONSTRAINT IF NOT EXISTS FOR (head:${HEAD_LABEL}) REQUIRE head.name IS UNIQUE`;
    await changeSchema(unique, this.#connection);
    const [head] = await this.#write<{ layout: number; now: number }>(
      `MERGE (head:${HEAD_LABEL} {name: $subset})
      ON CREATE SET head:${OWN}, head.layout = ${LAYOUT_VERSION}, head.building = [], head.discarded = []
      RETURN toFloat(head.layout) AS layout, toFloat(timestamp()) AS now`,
    );
    assertKnownLayout(this.#name, head as { layout: number });
    await this.#write(
      `${LOCK_HEAD} SET head.building = head.building + $build
      WITH head WHERE timestamp() - head.committedAt > ${GRACE_MS}
      SET head.discarded = head.discarded + ${PREVIOUS} REMOVE head.previous`,
      { build },
    );
    return head?.now as number;
  }

  /** Gives their element ids in order, or undefined when the build has been given up. */
  async addVertices(build: string, rows: readonly VertexRow[]): Promise<string[] | undefined> {
    const [row] = await this.#write<{ ids: string[] }>(
      `${WHILE_BUILDING} CALL () {
        UNWIND $rows AS row CREATE (node:${OWN}) SET node:$(row.labels), node = row.properties, node.${BUILD} = $build
        RETURN collect(elementId(node)) AS ids
      } RETURN ids`,
      { build, rows },
    );
    return row?.ids;
  }

  /** Gives how many it wrote, or undefined when the build has been given up. */
  async addEdges(build: string, rows: readonly EdgeRow[]): Promise<number | undefined> {
    const [row] = await this.#write<{ written: number }>(
      `${WHILE_BUILDING} CALL () {
        UNWIND $rows AS row
        MATCH (tail) WHERE elementId(tail) = row.from MATCH (head) WHERE elementId(head) = row.to
        WITH row, tail, head WHERE tail.${BUILD} = $build AND head.${BUILD} = $build
        CREATE (tail)-[edge:$(row.type)]->(head) SET edge = row.properties
        RETURN toFloat(count(edge)) AS written
      } RETURN written`,
      { build, rows },
    );
    return row?.written;
  }

  /**
   * Makes the build current, and gives up those that began before it: they were killed, or hold older data.
   * False when a build that began later has done that to this one.
   */
  async commit(build: string, coverage: Coverage, begunAt: number): Promise<boolean> {
    const rows = await this.#write(
      `${WHILE_BUILDING}
      WITH head, head.building AS building, head.current AS replaced, head.discarded + ${PREVIOUS} AS discarded
      WITH *, [index IN range(0, size(building) - 1) WHERE building[index] = $build][0] AS own
      SET head += {current: $build, previous: replaced, building: building[own + 1..], coverage: $coverage,
        discarded: discarded + building[..own], begunAt: toInteger($begunAt), committedAt: timestamp()}
      RETURN true`,
      { build, coverage: writeCoverage(coverage), begunAt },
    );
    return rows.length > 0;
  }

  /** Does nothing to a build whose commit went through, even if its reply was lost. */
  async abandon(build: string): Promise<void> {
    await this.#write(
      `${WHILE_BUILDING}
      SET head.building = [other IN head.building WHERE other <> $build], head.discarded = head.discarded + $build`,
      { build },
    );
  }

  /** Deletes the discarded builds, in small transactions. It can be cut short at any point and taken up again. */
  async sweep(): Promise<void> {
    const step = `${LOCK_HEAD} WHERE size(head.discarded) > 0
      WITH head, head.discarded[0] AS build
      CALL (build) {
        MATCH (node:${OWN} {${BUILD}: build}) WITH node LIMIT ${DELETED_AT_ONCE}
        DETACH DELETE node RETURN count(*) AS deleted
      }
      SET head.discarded = head.discarded[CASE WHEN deleted < ${DELETED_AT_ONCE} THEN 1 ELSE 0 END..]
      RETURN size(head.discarded) > 0 AS more`;
    for (let more = true; more; ) more = (await this.#write<{ more: boolean }>(step))[0]?.more ?? false;
  }

  #write<Row>(text: string, parameters: Record<string, unknown> = {}): Promise<Row[]> {
    return this.#connection.write<Row>(text, { ...parameters, subset: this.#name });
  }
}
