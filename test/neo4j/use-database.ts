import { afterAll, beforeAll } from 'vitest';
import { connect, wipe } from './database.js';

/** A driver on a database that is empty, without indexes, when the file's tests begin. */
export function useDatabase() {
  const driver = connect();
  beforeAll(() => wipe(driver));
  afterAll(() => driver.close());
  return driver;
}
