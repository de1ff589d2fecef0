import { expect } from 'vitest';

/** The items of a listing. Every page but the last must be full, and only the first may be empty. */
export async function allPages(list, query) {
  const { items, cursor } = await list(query);
  if (query.cursor) expect(items).not.toHaveLength(0);
  if (!cursor) return items;
  expect(items).toHaveLength(query.limit);
  return [...items, ...(await allPages(list, { ...query, cursor }))];
}
