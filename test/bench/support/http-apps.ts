/** Serves one route bare and guarded, on both frameworks, and tells the parent process the ports. */

import { once } from 'node:events';
import Router from '@koa/router';
import express from 'express';
import Koa from 'koa';
import { xacml4g as forExpress } from 'xacml4g/express';
import { xacml4g as forKoa } from 'xacml4g/koa';
import { ACTION, team, teamPdp } from './team.js';

const pdp = await teamPdp(team());
const shared = { pdp, subject: (request) => request.headers['x-user'] };
const entry = { action: ACTION, resource: (_, params) => params.id };
const withTable = { ...shared, routes: { 'GET /docs/:id': entry } };

/** What the least of middleware costs, with no authorization in it. */
const CONTROL = 'only reading the user';
function readUser(request, holder, next) {
  holder.user = shared.subject(request);
  return next();
}

function expressApp(style) {
  const app = express();
  if (style === 'route table') app.use(forExpress(withTable));
  if (style === CONTROL) app.use((req, _res, next) => readUser(req, req, next));
  const guards = style === 'guard' ? [forExpress(shared).guard(entry)] : [];
  return app.get('/docs/:id', ...guards, (req, res) => res.json({ id: req.params.id }));
}

function koaApp(style) {
  const app = new Koa();
  if (style === 'route table') app.use(forKoa(withTable));
  if (style === CONTROL) app.use((ctx, next) => readUser(ctx, ctx.state, next));
  const guards = style === 'guard' ? [forKoa(shared).guard(entry)] : [];
  const handler = (ctx) => {
    ctx.body = { id: ctx.params.id };
  };
  return app.use(new Router().get('/docs/:id', ...guards, handler).routes());
}

const apps = [];
for (const [framework, appOf] of Object.entries({ 'Express 5': expressApp, 'Koa 3': koaApp })) {
  for (const style of ['bare', CONTROL, 'route table', 'guard']) {
    const server = appOf(style).listen(0, '127.0.0.1');
    server.keepAliveTimeout = 0;
    await once(server, 'listening');
    apps.push({ name: `${framework}, ${style}`, port: server.address().port });
  }
}
process.send(apps);
process.once('disconnect', () => process.exit());
