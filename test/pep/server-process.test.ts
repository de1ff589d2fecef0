import { createRemotePdp } from '../../src/remote/client/remote-pdp.js';
import { startServer } from '../remote/server-process.js';
import { casesGraphFile } from '../support/cases.js';
import { middlewareSuite } from './middleware-suite.js';
import { listen } from './site.js';

middlewareSuite(async (policies) => {
  const token = 'a-token-for-the-middleware-suite';
  const server = await startServer({ policies, graph: casesGraphFile, idProperty: '_key', token });
  const pdp = createRemotePdp({ url: server.url, token, timeoutMs: 30_000 });
  return {
    pdp,
    async reload() {
      await server.reload();
      // The client learns of a change from the next reply to any request.
      await pdp.decide({ action: 'open' });
    },
    close() {
      pdp.close();
      return server.stop();
    },
    async broken() {
      const stalled = await listen(() => undefined);
      return createRemotePdp({ url: `http://127.0.0.1:${stalled.address().port}/pdp`, timeoutMs: 20 });
    },
  };
});
