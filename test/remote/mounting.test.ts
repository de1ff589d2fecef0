import express5 from 'express';
import express4 from 'express4';
import Koa3 from 'koa';
import Koa2 from 'koa2';
import { describe, expect, test } from 'vitest';
import { createPdpHandler } from 'xacml4g';
import { client, listen, PERMITTED, PERMITTED_JSON, post, TEAM, teamPdp } from './fixtures.js';

const pdp = await teamPdp();

const inExpress = (express, parser) => () =>
  express()
    .use(parser?.(express) ?? ((_request, _response, next) => next()))
    .use('/authz', createPdpHandler({ pdp }))
    .use((_request, response) => response.send('the app'));

const inKoa = (Koa, parser) => () =>
  new Koa()
    .use(async (context, next) => {
      if (parser && context.method === 'POST')
        parser(context.request, Buffer.concat(await context.req.toArray()).toString());
      await next();
    })
    .use(createPdpHandler({ pdp, prefix: '/authz', log() {} }).koa)
    .use((context) => (context.body = 'the app'))
    .callback();

const json = (express) => express.json();
const APPS = {
  'node:http': () => {
    const handler = createPdpHandler({ pdp, prefix: '/authz' });
    return (request, response) => handler(request, response, () => response.end('the app'));
  },
  'Express 4': inExpress(express4),
  'Express 5': inExpress(express5),
  'Express 4 after its JSON parser': inExpress(express4, json),
  'Express 5 after its JSON parser': inExpress(express5, json),
  'Express 5 after a text parser': inExpress(express5, (express) => express.text({ type: '*/*' })),
  'Express 4 after a raw parser': inExpress(express4, (express) => express.raw({ type: '*/*' })),
  'Koa 2': inKoa(Koa2),
  'Koa 3': inKoa(Koa3),
  'Koa 2 after a parser': inKoa(Koa2, (request, text) => (request.body = JSON.parse(text))),
  'Koa 3 after a parser that keeps the text': inKoa(Koa3, (request, rawBody) =>
    Object.assign(request, { rawBody, body: {} }),
  ),
};

test.each(Object.entries(APPS))('the handler works in %s', async (_, app) => {
  const { origin } = await listen(app());
  const remote = client(`${origin}/authz/pdp`);
  expect(await remote.decide({ ...PERMITTED, path: [TEAM.task] })).toMatchObject({ decision: 'Permit', reuse: 'ttl' });
  const query = { subject: TEAM.user, action: 'read', label: 'dataObjects' };
  expect(await remote.listResources(query)).toEqual(await pdp.listResources(query));
  expect(await (await post(`${origin}/authz/pdp`, PERMITTED_JSON)).text()).toMatch(/"Permit"/);
  expect((await post(`${origin}/authz/pdp`, {})).status).toBe(400);
  const discovery = await (await fetch(`${origin}/authz/.well-known/authzen-configuration`)).json();
  expect(discovery.access_evaluation_endpoint).toBe(`${origin}/authz/access/v1/evaluation`);
  for (const path of ['/', '/health', '/authz/other', '/authzhealth']) {
    expect(await (await fetch(origin + path)).text(), path).toBe('the app');
  }
});

describe('behind a body parser', () => {
  test('a number that it may have rounded is refused', async () => {
    const { origin } = await listen(inExpress(express5, json)());
    const response = await post(`${origin}/authz/pdp`, PERMITTED_JSON.replace(`"${TEAM.user}"`, '9007199254740993'));
    expect([response.status, await response.text()]).toEqual([400, expect.stringMatching(/rounded/)]);
  });

  test('a body that was thrown away is an error that names the mend', async () => {
    const { origin } = await listen(inKoa(Koa3, () => {})());
    const response = await post(`${origin}/authz/pdp`, PERMITTED_JSON);
    expect([response.status, await response.text()]).toEqual([500, expect.stringMatching(/Mount the PDP earlier/)]);
  });
});

test("mounted at an app's root, it leaves that root to the app", async () => {
  const { origin } = await listen(
    express5()
      .use(createPdpHandler({ pdp }))
      .get('/', (_, response) => response.send('home')),
  );
  expect(await (await fetch(origin)).text()).toBe('home');
});

test.each([
  [{ pdp: teamPdp() }, /await missing/],
  [{ pdp, token: '' }, /"token" must be/],
  [{ pdp, tokn: 'a' }, /Did you mean "token"/],
  [{ pdp, prefix: 'authz/' }, /"prefix" must be/],
  [{ pdp, publicUrl: 'https://pdp.example?a' }, /"publicUrl" must be/],
  [{ pdp, authzen: { labels: { user: 1 } } }, /"labels" must be/],
])('a mistaken option throws at set-up (%#)', (options, message) => {
  expect(() => createPdpHandler(options)).toThrow(message);
});
