import type { Statement } from './statement.js';

/** One query to a graph, whatever its layout, and how to read the reply. */
export interface Question<Value> {
  readonly statement: Statement;
  /** Gives exactly one row, with the variable `answer`, and returns nothing yet. */
  readonly clauses: readonly string[];
  read(answer: never): Value;
}
