import { pathToFileURL } from 'node:url';
import { beforeAll, describe } from 'vitest';
import { root } from '../docs/markdown.js';
import { testInstalled } from './installed.js';
import { emptyProject, install, run, SLOW } from './project.js';

const project = emptyProject();

// npm clones the last commit and builds it through `prepare`, so uncommitted changes play no part.
describe('installed from a git URL, beside Koa', () => {
  beforeAll(async () => {
    const commit = await run(root, 'git', 'rev-parse', 'HEAD');
    await install(project, `git+${pathToFileURL(root)}#${commit.trim()}`, 'koa');
  }, SLOW);
  testInstalled(project, 'koa');
});
