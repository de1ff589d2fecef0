/** A graph as ArangoDB documents. */

/**
 * The documents of each collection. A vertex lies in the collection of its first label and lists all of them in
 * `labels`. One with no label, or whose key is taken there, lies in a collection that no policy names.
 */
export function collectionsOf({ vertices, edges }) {
  const collections = {};
  const ids = new Map();
  const add = (name, { _key, ...rest }) => {
    collections[name] ??= [];
    collections[name].push({ _id: `${name}/${_key}`, _key: String(_key), ...rest });
    return `${name}/${_key}`;
  };
  for (const { id, labels, properties } of vertices) {
    const isFree = (name) => !collections[name]?.some(({ _key }) => _key === String(properties._key));
    ids.set(id, add([...labels, 'others', 'twins'].find(isFree), { ...properties, labels }));
  }
  for (const { type, from, to, properties } of edges)
    add(type, { ...properties, _from: ids.get(from), _to: ids.get(to) });
  return collections;
}

/** ArangoDB has no type for date-times, and holds them as ISO 8601 text. */
export function withDatesAsText(data) {
  return JSON.parse(JSON.stringify(data));
}
