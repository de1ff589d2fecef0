import { expect, test } from 'vitest';
import { listener } from '../../src/support/listener.js';
import { catchWarnings } from './warnings.js';

test.each([
  ['a message with a line break', new Error('one\ntwo'), /: "one\\ntwo"$/],
  ['a value that has no text', Object.create(null), /: no reason was given\.$/],
])('a hook that rejects with %s gives one line of warning', async (_, thrown, line) => {
  const warnings = catchWarnings();
  listener('onEvent', () => Promise.reject(thrown))();
  await expect.poll(warnings).toEqual([expect.stringMatching(line)]);
});
