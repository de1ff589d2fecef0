export { type ArangoSourceOptions, arangoSource } from './arango-source.js';
