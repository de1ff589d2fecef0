import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { expect, onTestFinished, test, vi } from 'vitest';
import { catchWarnings } from '../../support/warnings.js';
import { DOC, USER } from '../policies.js';
import { byId } from './enforcement.js';

function listenTo(name) {
  const messages = [];
  const keep = (message) => messages.push(message);
  subscribe(name, keep);
  onTestFinished(() => unsubscribe(name, keep));
  return messages;
}

export function operating({ site }) {
  test('onDecision hears of every verdict once', async () => {
    const app = site({ routes: { 'GET /docs/:id': byId('read'), 'GET /health': 'public' } });
    app.app.use(app.authz);
    app
      .route('GET /health')
      .route('GET /docs/:id', [], async ({ authz }) => [await authz.can({ action: 'forbidden' })]);
    await app.permits('GET /health');
    await app.permits(`GET /docs/${DOC}`);
    await app.refuses('GET /unlisted', 403);
    const asked = { subject: USER, route: 'GET /docs/:id', enforced: true, durationMs: expect.any(Number) };
    expect(app.events).toMatchObject([
      { ...asked, source: 'request', resource: DOC, decision: 'Permit', refusal: undefined, cached: false },
      { ...asked, source: 'can', decision: 'Deny', refusal: { status: 403, reason: 'denied' } },
      { decision: undefined, refusal: { reason: 'no-entry' } },
    ]);
  });

  test('hooks that fail or tamper change no verdict', async () => {
    const warnings = catchWarnings();
    const onDecision = async (event) => {
      event.refusal = undefined;
      throw new Error('The log is full.');
    };
    const app = site({ onDecision, onError: () => JSON.parse('') });
    app.guard('GET /open', { action: 'open' }).guard('GET /staff', { action: 'staff' });
    await app.permits('GET /open');
    await app.refuses('GET /staff', 403);
    expect(warnings()).toEqual([expect.stringContaining('The log is full'), expect.stringContaining('onError')]);
  });

  test('without onError, the first cause of each kind is a warning', async () => {
    const warnings = catchWarnings();
    const app = site({ onError: undefined }).guard('GET /x', { action: 'inherited' });
    for (const _round of [1, 2]) await app.refuses('GET /x', 403);
    expect(warnings()).toEqual([expect.stringContaining('"constructor" has no hook')]);
  });

  test('channels carry verdicts and causes', async () => {
    const [decisions, errors] = [listenTo('xacml4g:decision'), listenTo('xacml4g:error')];
    await site({ onDecision: undefined }).guard('GET /x', { action: 'staff' }).refuses('GET /x', 403);
    expect(decisions.map(({ event, request }) => [event.decision, request.url])).toEqual([['Indeterminate', '/x']]);
    expect(errors.map(({ error }) => error.code)).toEqual(['undecidable']);
  });

  test('report-only mode warns, refuses nothing, runs no hook and reports what it would do', async () => {
    const warnings = catchWarnings();
    const audit = vi.fn();
    const app = site({ reportOnly: true, obligations: { audit } });
    expect(warnings()).toEqual([expect.stringContaining('NOT ENFORCED')]);
    app.guard('GET /:action', { action: (_, params) => params.action }, async ({ authz }) => ({
      reason: authz.refusal?.reason,
      can: await authz.can({ action: 'forbidden' }),
    }));
    expect((await app.permits('GET /alarmed')).body).toEqual({ reason: 'denied', can: false });
    expect((await app.permits('GET /audited')).body.reason).toBe('obligation-failed');
    expect((await app.permits('GET /open', { user: null })).body.reason).toBe('no-subject');
    expect(audit).not.toHaveBeenCalled();
    expect(app.events.map(({ enforced }) => enforced)).toEqual([false, true, false, true, false, true]);
  });

  test('report-only mode can be for one route', async () => {
    const warnings = catchWarnings();
    const app = site({ action: 'forbidden' }).guard('GET /new', { reportOnly: true }).guard('GET /old');
    await app.permits('GET /new');
    await app.refuses('GET /old', 403);
    expect(warnings()).toHaveLength(1);
  });
}
