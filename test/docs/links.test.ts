import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { anchors, linkTargets, pages, readPage, root } from './markdown.js';

function resolves(target, page) {
  const [path, anchor] = target.split('#').map(decodeURIComponent);
  if (path === '') return anchors(page).includes(anchor);
  const file = join(dirname(page.file), path);
  if (file.startsWith('..') || !existsSync(join(root, file))) return false;
  return anchor === undefined || (file.endsWith('.md') && anchors(readPage(file)).includes(anchor));
}

const brokenLinks = (page) => linkTargets(page).filter((target) => !URL.canParse(target) && !resolves(target, page));

test.each(pages)('the relative links of $file resolve', (page) => {
  expect(brokenLinks(page)).toEqual([]);
});

test('a missing file or heading is found, and code is not taken for either', () => {
  const text = [
    '## The `decide` command, again',
    '[a](#the-decide-command-again) [b](cli.md#exit-codes) [c](../LICENSE) [d](https://example.com/x) `[e](code)`',
    '```sh\n# comment\n[f](fenced)\n```',
    '[g](absent.md) [`h`](cli.md#absent) [i](#comment) ![j](absent.svg)',
    '[k]: gone.md',
  ].join('\n');
  expect(brokenLinks({ file: 'docs/sample.md', text })).toEqual([
    'absent.md',
    'cli.md#absent',
    '#comment',
    'absent.svg',
    'gone.md',
  ]);
});
