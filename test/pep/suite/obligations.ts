import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { USER } from '../policies.js';

export function obligations({ site, framework }) {
  /** A route whose hooks log their calls, unless `replaced`. */
  function logged(action, replaced = {}) {
    const log = [];
    const hook = async ({ id }) => {
      await setImmediate();
      log.push(id);
    };
    const { hint = hook, ...hooks } = { audit: hook, notify: hook, ...replaced };
    const app = site({ advice: { hint } });
    const given = Object.fromEntries(Object.entries(hooks).filter(([, each]) => each));
    app.guard('GET /x', { action, obligations: given }, () => ({ log }));
    return { app, log };
  }
  const failures = [
    ['throws', () => JSON.parse('')],
    ['rejects', () => Promise.reject()],
    ['returns false', async () => false],
  ];

  test('obligations, then advice, are done before the handler runs, on a cache hit too', async () => {
    const { app } = logged('audited');
    expect((await app.permits('GET /x')).body.log).toEqual(['audit', 'notify', 'hint']);
    expect((await app.permits('GET /x')).body.log).toHaveLength(6);
    expect(app.asked).toHaveLength(1);
  });

  test('a hook gets the obligation, the request and the verdict, and cannot spoil the cache', async () => {
    const seen = [];
    const audit = (obligation, { headers }, { subject, decision }) => {
      seen.push([obligation.assignments.pop()?.value, headers['x-user'], subject, decision]);
    };
    const app = site({ obligations: { audit } }).guard('GET /x', { action: 'audited', obligations: { notify() {} } });
    await app.permits('GET /x');
    await app.permits('GET /x');
    expect(seen).toEqual(new Array(2).fill(['a', USER, USER, 'Permit']));
  });

  test.each(failures)('an obligation that %s refuses, and nothing after it runs', async (_, audit) => {
    const { app, log } = logged('audited', { audit });
    await app.refuses('GET /x', 403);
    expect(log).toEqual([]);
    expect(app.causes).toMatchObject([{ code: 'obligation-failed', message: expect.stringContaining('"audit"') }]);
  });

  test('no hook runs for a Permit that lacks one', async () => {
    const { app, log } = logged('audited', { notify: undefined });
    await app.refuses('GET /x', 403);
    expect(log).toEqual([]);
  });

  test('what every object inherits is not a hook', async () => {
    await logged('inherited').app.refuses('GET /x', 403);
  });

  test.each(failures)('advice that %s changes nothing', async (_, hint) => {
    const { app } = logged('audited', { hint });
    await app.permits('GET /x');
    expect(app.causes).toHaveLength(1);
  });

  test('a Deny runs its obligations and advice, past one that fails', async () => {
    const { app, log } = logged('alarmed', { audit: () => false });
    await app.refuses('GET /x', 403);
    expect(log).toEqual(['notify', 'hint']);
    expect(app.events[0].refusal.reason).toBe('denied');
  });

  test.runIf(framework.isExpress)("a Deny's obligation may answer the request itself", async () => {
    const { app } = logged('alarmed', { audit: (_, req) => req.res.redirect('/step-up') });
    await app.refuses('GET /x', 302);
    expect(app.errors).toEqual([]);
  });
}
