import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { root } from '../docs/markdown.js';
import { testInstalled } from './installed.js';
import { emptyProject, install, manifest, run, SLOW, tool } from './project.js';

const project = emptyProject();
const tarball = join(project, `${manifest.name}-${manifest.version}.tgz`);

beforeAll(() => run(root, 'npm', 'pack', '--pack-destination', project), SLOW);

describe('the tarball', { timeout: SLOW }, () => {
  test('holds the build, the schema and the docs, and neither tests nor Java', async () => {
    const files = (await run(project, 'tar', '-tzf', tarball))
      .trim()
      .replace(/^package\//gm, '')
      .split('\n');
    const schemas = readdirSync(join(root, 'schema')).map((name) => `schema/${name}`);
    expect(files).toEqual(expect.arrayContaining([...schemas, 'README.md', 'LICENSE', manifest.bin.xacml4g]));

    const wanted = /^(dist\/(src|adapters)\/.+\.(js|d\.ts)|docs\/.+\.(md|svg)|schema\/.+\.xsd)$/;
    expect(files.filter((file) => !wanted.test(file)).sort()).toEqual(['LICENSE', 'README.md', 'package.json']);
    expect(files.filter((file) => file.includes('.test.'))).toEqual([]);
  });

  test('passes publint', async () => {
    expect(await run(project, tool('publint'), 'run', tarball, '--strict')).toContain('All good');
  });

  test('has types that resolve in every mode', async () => {
    // The package is ESM only, which `require` loads on every Node that it supports.
    const report = await run(project, tool('attw'), tarball, '--ignore-rules', 'cjs-resolves-to-esm');
    expect(report).toContain('No problems found');
  });
});

describe('installed from the tarball, beside Express', () => {
  beforeAll(() => install(project, tarball, 'express'), SLOW);
  testInstalled(project, 'express');
});
