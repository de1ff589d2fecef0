/** The meaning of a generated policy, by enumerating every trail. It shares no code with the product. */

const items = (value) => (value === undefined ? [] : [value].flat());
const typeOf = (value) => (value instanceof Date ? 'date' : typeof value);
const isInstant = (text) => /^\d{4}-\d\d-\d\dT/.test(text);

const ordered = (test) => (a, b) =>
  typeOf(a) === typeOf(b) && typeOf(a) !== 'boolean' && test(a.valueOf(), b.valueOf());
const textual = (test) => (a, b) => typeof a === 'string' && typeof b === 'string' && test(a, b);
const OPERATORS = {
  equal: (a, b) => typeOf(a) === typeOf(b) && a.valueOf() === b.valueOf(),
  'greater-than': ordered((a, b) => a > b),
  'greater-than-or-equal': ordered((a, b) => a >= b),
  'less-than': ordered((a, b) => a < b),
  'less-than-or-equal': ordered((a, b) => a <= b),
  'string-equal-ignore-case': textual((a, b) => a.toLowerCase() === b.toLowerCase()),
  'string-contains': textual((a, b) => a.includes(b)),
  'string-starts-with': textual((a, b) => a.startsWith(b)),
};
const MATCHES = {
  'string-equal': OPERATORS.equal,
  'integer-equal': OPERATORS.equal,
  'string-less-than': OPERATORS['less-than'],
  'integer-less-than-or-equal': OPERATORS['less-than-or-equal'],
  'string-starts-with': (literal, item) => OPERATORS['string-starts-with'](item, literal),
};

function passes(element, anyOf) {
  const matches = ({ name, test, value }) => items(element.properties[name]).some((item) => MATCHES[test](value, item));
  return anyOf === undefined || anyOf.some((allOf) => allOf.every(matches));
}

function valuesOf(operand, bound, given) {
  if (operand.attribute) return items(given);
  if (operand.element) return items(bound[operand.element].properties[operand.name]);
  if (operand.type === 'dateTime') return [new Date(operand.text)];
  return [operand.type === 'integer' || operand.type === 'double' ? Number(operand.text) : operand.text];
}

/** How an item reads against the item on the other side. */
function against(operand, item, other) {
  if (operand.element && other instanceof Date && typeof item === 'string' && isInstant(item)) return new Date(item);
  if (operand.text === undefined || operand.type !== undefined) return item;
  if (typeof other === 'number' && /^\d+$/.test(item)) return Number(item);
  return typeof other === 'boolean' && item === 'true' ? true : item;
}

function holds({ operator, terms, left, right }, bound, given) {
  if (terms) return terms[operator === 'and' ? 'every' : 'some']((term) => holds(term, bound, given));
  const [lefts, rights] = [left, right].map((operand) => valuesOf(operand, bound, given));
  const some = (test) => lefts.some((a) => rights.some((b) => test(against(left, a, b), against(right, b, a))));
  return operator === 'not-equal'
    ? lefts.length > 0 && rights.length > 0 && !some(OPERATORS.equal)
    : some(OPERATORS[operator]);
}

const partsOf = (condition) => (condition.operator === 'and' ? condition.terms.flatMap(partsOf) : [condition]);
const namedBy = ({ terms, left, right }) => terms?.flatMap(namedBy) ?? [left.element, right.element].filter(Boolean);

function satisfies(condition, { vertices, stretches }, given) {
  return partsOf(condition).every((part) => {
    let bindings = [Object.fromEntries(vertices.map((each, index) => [`v${index}`, each]))];
    for (const name of new Set(namedBy(part).filter((each) => each.startsWith('e')))) {
      bindings = bindings.flatMap((bound) =>
        stretches[Number(name.slice(1))].map((each) => ({ ...bound, [name]: each })),
      );
    }
    return bindings.every((bound) => holds(part, bound, given));
  });
}

/** What a policy's Meta lets it see. */
export function visiblePart(graph, meta) {
  const vertices = graph.vertices.filter(({ labels }) => !meta || labels.some((label) => meta.labels.includes(label)));
  const seen = (id) => vertices.some((each) => each.id === id);
  return {
    vertices,
    edges: graph.edges.filter(({ type, from, to }) => (!meta || meta.types.includes(type)) && seen(from) && seen(to)),
  };
}

/** Every trail of the pattern's shape, as `{ vertices, stretches }`, whatever the request and the condition. */
export function* trailsOf(graph, pattern) {
  const byId = (id) => graph.vertices.find((each) => each.id === id);
  const fits = (element, { label, anyOf }) =>
    (label === undefined || element.labels.includes(label)) && passes(element, anyOf);
  function* grow(vertices, stretches, stretch, here) {
    if (stretches.length === pattern.edges.length) return yield { vertices, stretches };
    const { type, direction, lengths, anyOf } = pattern.edges[stretches.length];
    const min = lengths.Length ?? lengths.MinLength ?? 1;
    const max = lengths.Length ?? lengths.MaxLength ?? (lengths.MinLength === undefined ? 1 : Infinity);
    if (stretch.length >= min && fits(here, pattern.vertices[vertices.length]))
      yield* grow([...vertices, here], [...stretches, stretch], [], here);
    if (stretch.length >= max) return;
    for (const link of graph.edges) {
      if (
        stretch.includes(link) ||
        stretches.flat().includes(link) ||
        (type && link.type !== type) ||
        !passes(link, anyOf)
      )
        continue;
      if (link.from === here.id && direction !== 'to')
        yield* grow(vertices, stretches, [...stretch, link], byId(link.to));
      else if (link.to === here.id && direction !== 'from')
        yield* grow(vertices, stretches, [...stretch, link], byId(link.from));
    }
  }
  for (const start of graph.vertices) if (fits(start, pattern.vertices[0])) yield* grow([start], [], [], start);
}

function contains({ stretches }, stops, resourceEdge) {
  if (resourceEdge && resourceEdge.from !== stops.at(-1).id && resourceEdge.to !== stops.at(-1).id) return false;
  const spare = stretches.flat().filter((link) => link !== resourceEdge);
  return stops.slice(1).every(({ id }, index) => {
    const before = stops[index].id;
    const found = spare.findIndex(({ from, to }) => (from === before && to === id) || (from === id && to === before));
    return found >= 0 && spare.splice(found, 1);
  });
}

/** The matches of a rule's pattern for a request, or 'ambiguous'. */
export function matchesOf(wholeGraph, meta, pattern, effect, request) {
  const graph = visiblePart(wholeGraph, meta);
  const unmarked = pattern.subject === undefined && pattern.resource === undefined;
  const cells = unmarked ? [0, 2 * pattern.edges.length] : [pattern.subject, pattern.resource];
  const usesPath =
    request.path &&
    !cells.includes(undefined) &&
    (pattern.requestPath ?? (effect === 'Permit' ? 'contain' : 'ignore')) === 'contain';
  const lookUp = ({ key, kind, label }) =>
    (kind === 'edge' ? graph.edges : graph.vertices).filter(
      (each) =>
        String(each.properties._key) === key && (label === undefined || (each.labels ?? [each.type]).includes(label)),
    );
  const ends = [request.subject, request.resource].map((each, index) =>
    cells[index] === undefined ? [undefined] : lookUp(each),
  );
  const found = [...ends, ...(usesPath ? request.path.map(lookUp) : [])];
  if (found.some((elements) => elements.length > 1)) return 'ambiguous';
  if (found.some((elements) => elements.length === 0)) return [];
  const [subject, resource, ...path] = found.flat();
  const at = (trail, cell) => (cell % 2 ? trail.stretches[cell >> 1][0] : trail.vertices[cell >> 1]);
  const onEdge = request.resource.kind === 'edge';
  return [...trailsOf(graph, pattern)].filter(
    (trail) =>
      [subject, resource].every(
        (element, index) => cells[index] === undefined || at(trail, cells[index]) === element,
      ) &&
      (!usesPath ||
        contains(trail, onEdge ? [subject, ...path] : [subject, ...path, resource], onEdge ? resource : undefined)) &&
      (!pattern.condition || satisfies(pattern.condition, trail, request.given)),
  );
}

export function modelDecision(graph, { meta, permit, deny }, request) {
  const denials = deny ? matchesOf(graph, meta, deny, 'Deny', request) : [];
  if (denials === 'ambiguous') return 'Indeterminate';
  if (denials.length > 0) return 'Deny';
  const grants = matchesOf(graph, meta, permit, 'Permit', request);
  if (grants === 'ambiguous') return 'Indeterminate';
  return grants.length > 0 ? 'Permit' : 'NotApplicable';
}
