/** A made-up graph in the TEAM model, of the size that the XACML4G paper reports. The same seed gives the same graph. */

type Properties = Record<string, string | number>;

export interface TeamGraph {
  vertices: { id: string; labels: string[]; properties: Properties }[];
  edges: { id: string; type: string; from: string; to: string; properties: Properties }[];
}

/** The elements that the example's requests name. The first three are the path of the paper's Listing 8. */
export const KEYS = {
  worker: '1196741133',
  task: '1196741778',
  draft: '1196742142',
  allocator: '1196741134',
  observer: '1196741135',
  sealed: '1196742143',
  annex: '1196742144',
  workerAccess: '1196743001',
  annexRelation: '1196743002',
} as const;

const SIZES = {
  dataObjects: 11_982,
  tasks: 2559,
  accessRelations: 3165,
  dataObjectRelations: 13_271,
  taskDataRelations: 53_246,
};
/** Users are data objects in TEAM. The paper does not say how many there are. */
const USERS = 500;

type Collection = keyof typeof SIZES;

/** Gives whole numbers below `bound`, from a linear congruential generator. */
export function seededRandom(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

export function generateTeamGraph({ scale = 1, seed = 2023 }: { scale?: number; seed?: number } = {}): TeamGraph {
  const graph: TeamGraph = { vertices: [], edges: [] };
  const counts = new Map<Collection, number>();
  let nextKey = 1_200_000_000;
  const identify = (collection: Collection, given: Properties): { id: string; properties: Properties } => {
    const properties = { _key: given._key ?? String(nextKey++), ...given };
    counts.set(collection, (counts.get(collection) ?? 0) + 1);
    return { id: `${collection}/${properties._key}`, properties };
  };
  const addVertex = (label: Collection, given: Properties): string => {
    const { id, properties } = identify(label, given);
    graph.vertices.push({ id, labels: [label], properties });
    return id;
  };
  const addEdge = (type: Collection, from: string, to: string, given: Properties = {}): void => {
    graph.edges.push({ ...identify(type, given), type, from, to });
  };
  const fill = <Made>(collection: Collection, make: (index: number) => Made): Made[] =>
    Array.from({ length: SIZES[collection] * scale - (counts.get(collection) ?? 0) }, (_, index) => make(index));

  // No random edge touches these, so what they may do holds for every seed.
  const user = (_key: string): string => addVertex('dataObjects', { _key, typeCode: 'pmUser' });
  const document = (_key: string, title: string): string =>
    addVertex('dataObjects', { _key, typeCode: 'document', title });
  const task = addVertex('tasks', { _key: KEYS.task, title: 'File the application', budget: 12_000 });
  const draft = document(KEYS.draft, 'Patent draft');
  addEdge('accessRelations', user(KEYS.worker), task, { _key: KEYS.workerAccess, typeKind: 'worksOn' });
  addEdge('accessRelations', user(KEYS.allocator), task, { typeKind: 'allocates' });
  addEdge('accessRelations', user(KEYS.observer), task, { typeKind: 'observes' });
  addEdge('taskDataRelations', task, draft);
  addEdge('taskDataRelations', task, document(KEYS.sealed, 'Sealed opinion'));
  addEdge('dataObjectRelations', draft, document(KEYS.annex, 'Drawings'), { _key: KEYS.annexRelation, kind: 'annex' });

  const random = seededRandom(seed);
  const pick = (items: readonly string[]): string => items[random(items.length)] ?? '';
  const users = Array.from({ length: USERS * scale }, () => addVertex('dataObjects', { typeCode: 'pmUser' }));
  const documents = fill('dataObjects', (index) =>
    addVertex('dataObjects', { typeCode: 'document', title: `Document ${index + 1}` }),
  );
  const tasks = fill('tasks', (index) => addVertex('tasks', { title: `Task ${index + 1}`, budget: 100 * random(200) }));
  const kinds = ['worksOn', 'worksOn', 'worksOn', 'allocates', 'observes'];
  fill('accessRelations', (index) =>
    addEdge('accessRelations', pick(users), tasks[index] ?? pick(tasks), { typeKind: pick(kinds) }),
  );
  fill('dataObjectRelations', () =>
    addEdge('dataObjectRelations', pick(documents), pick(documents), { kind: pick(['annex', 'cites']) }),
  );
  fill('taskDataRelations', () => addEdge('taskDataRelations', pick(tasks), pick(documents)));
  return graph;
}
