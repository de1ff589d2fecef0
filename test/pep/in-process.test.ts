import { createGraph, createPdp } from 'xacml4g';
import { casesGraph } from '../support/cases.js';
import { middlewareSuite } from './middleware-suite.js';

middlewareSuite(async (policies) => {
  const open = (graph) => createPdp({ policies, graph, idProperty: '_key' });
  const pdp = await open(createGraph(casesGraph()));
  const unreachable = {
    prepare() {},
    view() {
      throw new Error('The database is down.');
    },
  };
  return { pdp, reload: () => pdp.reload(), close: () => pdp.close(), broken: () => open(unreachable) };
});
