import type { Metrics } from './metrics.js';
import { jsonReply, type Reply } from './reply.js';
import type { Exchange, Routes } from './route.js';

export function operatorRoutes(metrics: Metrics, ready: (() => unknown) | undefined): Routes {
  let probe: Promise<unknown> | undefined;

  /** It needs no token, so callers share one probe, and the cause goes to the log only. */
  const readiness = async ({ record }: Exchange): Promise<Reply> => {
    probe ??= (async () => ready?.())().finally(() => {
      probe = undefined;
    });
    try {
      if ((await probe) !== false) return jsonReply({ status: 'ready' });
    } catch (error) {
      record.failed(503, error);
    }
    return jsonReply({ status: 'unavailable' }, 503);
  };

  return {
    '/health': { method: 'GET', open: true, answer: () => jsonReply({ status: 'ok' }) },
    '/ready': { method: 'GET', open: true, answer: readiness },
    '/metrics': {
      method: 'GET',
      answer: ({ pdp }) => ({ type: 'text/plain; version=0.0.4; charset=utf-8', body: metrics.render(pdp.revision()) }),
    },
  };
}
