/** Loads one graph file, in a process of its own so that the peak of memory is this load's. */

import { createPdp, loadGraph } from 'xacml4g';
import { memoryInUse } from './report.js';
import { paperPolicy } from './team.js';

const began = performance.now();
const graph = await loadGraph(process.argv[2]);
await createPdp({ policies: { xml: paperPolicy }, graph, idProperty: '_key' });
const seconds = (performance.now() - began) / 1000;
const [peak, kept] = [process.resourceUsage().maxRSS / 1024, memoryInUse()];
console.log(JSON.stringify({ seconds, peak, kept, vertices: graph.vertexCount, edges: graph.edgeCount }));
