import { createReadStream, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';

const task = {
  id: 1,
  budget: 'SECRET',
  owner: { name: 'Zoë', email: 'SECRET' },
  parts: [{ budget: 'SECRET', email: 'a' }],
};
const shown = { id: 1, owner: { name: 'Zoë' }, parts: [{ email: 'a' }] };
const json = JSON.stringify(task);

export function masking({ site, framework }) {
  const masked = (handler) => site().guard('GET /x', { action: 'masked' }, handler);
  /** A handler that writes to Node's response itself. */
  const raw =
    (write) =>
    ({ request, res }) => {
      if (!framework.isExpress) Object.assign(request, { respond: false, status: 200 });
      write(res);
    };
  const sending = (status, headers, body) => raw((res) => res.writeHead(status, headers).end(body));
  const sendFile = ({ request, res }) => {
    const folder = mkdtempSync(join(tmpdir(), 'xacml4g-mask-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const file = join(folder, 'task.json');
    writeFileSync(file, json);
    if (framework.isExpress) res.sendFile(file);
    // Opened at once, since a HEAD request can end the test before a stream opens its own file.
    else Object.assign(request, { type: 'json', body: createReadStream(file, { fd: openSync(file) }) });
  };
  const byteByByte = raw(async (res) => {
    res.flushHeaders();
    for (const byte of Buffer.from(json)) await new Promise((done) => res.write(Buffer.of(byte), done));
    res.end();
  });

  test.each([
    ['a value', () => task],
    ['a file', sendFile],
    ['single bytes', byteByByte],
    ['its own head', sending(200, { 'Content-Length': Buffer.byteLength(json), ETag: '"SECRET"' }, json)],
    ['a list of headers', sending(200, ['ETag', '"SECRET"', 'Set-Cookie', 'a=1', 'Set-Cookie', 'b=2'], json)],
    ['gzip', sending(200, { 'Content-Encoding': 'gzip' }, gzipSync(json))],
    ['brotli', sending(200, { 'Content-Encoding': 'br' }, brotliCompressSync(json))],
  ])('a response sent as %s loses the fields and every trace of them', async (_, handler) => {
    const app = masked(handler);
    const { text, headers } = await app.permits('GET /x', { headers: { range: 'bytes=8-30', 'if-none-match': '*' } });
    expect(JSON.parse(text)).toEqual(shown);
    expect([headers.etag, Number(headers['content-length'])]).toEqual([undefined, Buffer.byteLength(text)]);
    expect([app.causes, app.errors]).toEqual([[], []]);
  });

  test.each([
    ['a value', () => task],
    ['a file', sendFile],
  ])('HEAD of %s tells neither length nor tag', async (_, handler) => {
    const { headers } = await masked(handler).permits('HEAD /x');
    expect([headers.etag, headers['content-length']]).toEqual([undefined, undefined]);
  });

  test.each([
    ['CSV', sending(200, { 'Content-Type': 'text/csv' }, 'budget\nSECRET'), 403],
    ['broken JSON', sending(200, {}, json.slice(0, -1)), 403],
    ['JSON Lines', sending(200, {}, `${json}\n${json}`), 403],
    ['JSON inside a string', sending(200, {}, JSON.stringify(json)), 403],
    ['UTF-16', sending(200, {}, Buffer.from(json, 'utf16le')), 403],
    ['an unknown encoding', sending(200, { 'Content-Encoding': 'zstd' }, json), 403],
    ['a part', sending(206, {}, '["SECRET"]'), 403],
    ["a proxy's file", sending(200, { 'X-Accel-Redirect': '/SECRET' }), 403],
    [
      'endless events',
      raw((res) => res.setHeader('Content-Type', 'text/event-stream').write(`data: ${json}\n\n`)),
      403,
    ],
    ['past the limit', sending(200, {}, json + ' '.repeat(2 ** 24)), 403],
    ['an error page', sending(404, {}, '<p>SECRET</p>'), 404],
  ])('a body that is %s is withheld', async (_, handler, status) => {
    const app = masked(handler);
    const response = await app.send('GET /x');
    expect([response.status, response.body.status]).toEqual([status, status]);
    expect(JSON.stringify([response.text, response.headers, app.causes[0].message])).not.toContain('SECRET');
  });

  test('an empty response passes', async () => {
    expect((await masked(sending(204, {})).send('GET /x')).status).toBe(204);
  });

  test('a field that would match nothing refuses the request', async () => {
    await site().guard('GET /x', { action: 'mismasked' }).refuses('GET /x', 403);
  });

  test('the mask serves under another id, and touches no other response', async () => {
    const app = site({ obligations: { audit: 'mask', notify() {} } });
    app
      .guard('GET /x', { action: 'audited' }, () => ({ a: 1, b: 2 }))
      .guard('GET /y', { action: 'open' }, () => ({ a: 1 }));
    expect((await app.permits('GET /x')).body).toEqual({ b: 2 });
    expect((await app.permits('GET /y')).body).toEqual({ a: 1 });
  });
}
