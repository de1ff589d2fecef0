export { formatResponse, parseRequest } from './formats/index.js';
export { loadGraph } from './graph/files/load-graph.js';
export { edge, vertex } from './graph/identifier.js';
export { createGraph } from './graph/memory/memory-graph.js';
export { typed } from './pdp/attributes.js';
export { createPdp } from './pdp/create-pdp.js';
export { DocumentError, Xacml4gError } from './support/errors.js';
