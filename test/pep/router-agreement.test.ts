import fc from 'fast-check';
import { expect, test } from 'vitest';
import { frameworks } from './frameworks.js';
import { createSite } from './site.js';

const TABLES = [
  ['GET /api/docs/export', 'GET /api/docs/:id', 'POST /api/docs/:id', 'GET /api/:a/:b', 'GET /api/docs', 'GET /api'],
  ['GET /api/docs/', 'ALL /api/docs/:name.json', 'GET /api/docs/*rest', 'GET /api/:a', 'GET /api/*rest'],
];
const settings = [false, true].flatMap((sensitive) => [false, true].map((strict) => ({ sensitive, strict })));
const permitAll = { decide: async () => ({ decision: 'Permit', obligations: [], advice: [] }) };

const segment = fc.constantFrom(
  ...'docs docs docs DOCS export Export %65xport a.json a.JSON a%2Fb %zz .. 1 '.split(' '),
);
const line = fc
  .tuple(
    fc.constantFrom('GET ', 'GET ', 'GET ', 'HEAD ', 'POST '),
    fc.constantFrom('', '', '', 'http://127.0.0.1'),
    fc.constantFrom('/api', '/api', '/api', '/API'),
    fc.array(fc.tuple(fc.constantFrom('/', '/', '/', '/', '/', '\\'), segment), { maxLength: 3 }),
    fc.constantFrom('', '', '', '/', '?x=/api/docs', '/?', '#x'),
  )
  .map((parts) => parts.flat(2).join(''));

/** Each entry's action is its key and its resource its parameters, so the PDP's log shows what the table chose. */
const described = (params) =>
  JSON.stringify(Object.entries(params).map(([name, value]) => [name, [value].flat().join('/')]));
const entryFor = (key) => [key, { action: key, resource: (_, params) => described(params) }];

test.each(frameworks)('$name runs no handler whose entry was not checked, with its parameters', async (framework) => {
  let [served, servedOnOneCheck, seed] = [0, 0, 0];
  for (const keys of TABLES) {
    for (const [own, mounted] of settings.flatMap((each) => [
      [each, false],
      [each, true],
    ])) {
      const routes = Object.fromEntries(keys.map(entryFor));
      const site = createSite(framework, permitAll, { routes }, mounted ? {} : own);
      site.app.use(site.authz);
      const router = mounted ? site.app.mount('/api', own) : site.app;
      for (const key of keys) {
        const [method, path] = key.split(' ');
        router.route(method, mounted ? path.slice('/api'.length) || '/' : path, [], ({ params }) => {
          site.ran.push([key, described(params)]);
          return {};
        });
      }
      const agrees = async (sent) => {
        site.asked.length = site.ran.length = 0;
        await site.sendRaw(sent);
        if (site.ran.length === 0) return;
        expect(site.asked.map(({ action, resource }) => [action, resource])).toContainEqual(site.ran[0]);
        served++;
        if (site.asked.length === 1) servedOnOneCheck++;
      };
      await fc.assert(fc.asyncProperty(line, agrees), { seed: ++seed, numRuns: Number(process.env.RUNS ?? 50) });
    }
  }
  // Refusing everything, or checking everything, would agree too.
  expect(served).toBeGreaterThan(150);
  expect(servedOnOneCheck / served).toBeGreaterThan(0.8);
});
