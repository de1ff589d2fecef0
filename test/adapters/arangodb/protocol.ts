/** The part of ArangoDB's documented HTTP API that the adapter and the example use, over data in memory. */

const QUERY = /^FOR (\w+) IN @(@\w+) RETURN KEEP\(\1, @(\w+)\)$/;
const [DOCUMENTS, EDGES] = [2, 3];

export function failure(code, errorNum, errorMessage) {
  return { code, body: { error: true, code, errorNum, errorMessage } };
}

const success = (code, body) => ({ code, body: { error: false, code, ...body } });
const noCollection = () => failure(404, 1203, 'collection or view not found');
const noCursor = () => failure(404, 1600, 'cursor not found');
const described = ({ name, type }) => ({ name, type, isSystem: name.startsWith('_') });

export class StandInDatabase {
  cursors = new Map();
  #collections = new Map();
  #serial = 1000;

  /** `path` holds the decoded segments after `/_api`. */
  answer({ method, path: [api, name, key], search, text }) {
    if (api === 'cursor') return this.#cursor(method, name, text);
    if (api === 'collection' && name === undefined) {
      if (method === 'POST') return this.#create(JSON.parse(text));
      return success(200, { result: [...this.#collections.values()].map(described) });
    }
    const collection = this.#collections.get(api === 'import' ? search.get('collection') : name);
    if (!['collection', 'import', 'document'].includes(api)) return failure(404, 404, 'unknown path');
    if (!collection) return noCollection();
    if (api === 'import') return this.#import(collection, text);
    if (api === 'document') return this.#document(method, collection, key, text);
    if (method === 'DELETE') this.#collections.delete(name);
    return success(200, described(collection));
  }

  #create({ name, type = DOCUMENTS }) {
    if (this.#collections.has(name)) return failure(409, 1207, 'duplicate name');
    this.#collections.set(name, { name, type, documents: new Map() });
    return success(200, described({ name, type }));
  }

  #insert({ name, type, documents }, document) {
    const _key = document._key ?? String(this.#serial++);
    if (typeof _key !== 'string' || !/^[\w\-:.@()+,=;$!*'%]{1,254}$/.test(_key)) {
      return failure(400, 1221, 'illegal document key');
    }
    if (documents.has(_key)) return failure(409, 1210, 'unique constraint violated');
    if (type === EDGES && ![document._from, document._to].every((end) => /^[^/]+\/[^/]+$/.test(end))) {
      return failure(400, 1233, 'edge attribute missing or invalid');
    }
    const handle = { _id: `${name}/${_key}`, _key, _rev: `_${this.#serial++}` };
    documents.set(_key, { ...document, ...handle });
    return { code: 202, body: handle };
  }

  #import(collection, text) {
    const lines = text.split(/\r?\n/).filter(Boolean);
    const replies = lines.flatMap((line) => JSON.parse(line)).map((document) => this.#insert(collection, document));
    const errors = replies.filter(({ body }) => body.error).length;
    return success(201, { created: replies.length - errors, errors, empty: 0, updated: 0, ignored: 0 });
  }

  #document(method, collection, key, text) {
    if (method === 'POST') {
      const given = JSON.parse(text);
      if (!Array.isArray(given)) return this.#insert(collection, given);
      return { code: 202, body: given.map((document) => this.#insert(collection, document).body) };
    }
    const document = collection.documents.get(key);
    if (!document) return failure(404, 1202, 'document not found');
    if (method === 'GET') return { code: 200, body: document };
    if (method !== 'DELETE') return failure(405, 405, 'method not supported');
    collection.documents.delete(key);
    return { code: 202, body: { _id: document._id, _key: key, _rev: document._rev } };
  }

  #cursor(method, id, text) {
    if (id === undefined) return this.#openCursor(JSON.parse(text));
    if (!this.cursors.has(id)) return noCursor();
    if (method !== 'DELETE') return this.#nextBatch(id, 200);
    this.cursors.delete(id);
    return success(202, { id });
  }

  #openCursor({ query, bindVars = {}, batchSize = 1000 }) {
    const [, , name, attributes] = QUERY.exec(query) ?? [];
    if (!name) return failure(400, 1501, 'syntax error: the stand-in knows one query');
    if (!(name in bindVars && attributes in bindVars)) return failure(400, 1551, 'no value for a bind parameter');
    const collection = this.#collections.get(bindVars[name]);
    if (!collection) return noCollection();
    const keep = (document) =>
      Object.fromEntries(Object.entries(document).filter(([key]) => bindVars[attributes].includes(key)));
    const id = String(this.#serial++);
    this.cursors.set(id, { rest: [...collection.documents.values()].map(keep), batchSize });
    return this.#nextBatch(id, 201);
  }

  #nextBatch(id, code) {
    const { rest, batchSize } = this.cursors.get(id);
    const result = rest.splice(0, batchSize);
    if (rest.length > 0) return success(code, { result, hasMore: true, id });
    this.cursors.delete(id);
    return success(code, { result, hasMore: false });
  }
}
