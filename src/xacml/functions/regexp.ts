/** XPath regular expressions, matched in linear time and with a bound on their size. */

import { LRUCache } from 'lru-cache';
import { compile } from 'xspattern';
import { messageOf } from '../../support/errors.js';
import { quote } from '../../support/text.js';
import { processingError } from '../evaluation.js';

export type TextTest = (text: string) => boolean;

/** Steps in an expression once its repeat counts are written out, which is how the engine holds it. */
const MOST_STEPS = 10_000;
/** Steps times characters in one match. */
const MOST_WORK = 50_000_000;

/** An escape, a repeat count, or any one character. */
const TOKEN = /\\[pP]\{[\w-]*\}|\\.|\{\d+(?:,\d*)?\}|./gsu;

function expandedSteps(pattern: string): number {
  const outer: number[] = [];
  let total = 0;
  let lastAtom = 0;
  let classDepth = 0;
  for (const [token] of pattern.matchAll(TOKEN)) {
    if (classDepth > 0 || token === '[') {
      if (token === '[') classDepth++;
      if (token !== ']' || --classDepth > 0) continue;
    }
    if (token === '(') {
      outer.push(total);
      total = 0;
    } else if (token.startsWith('{') && token.length > 1) {
      total += lastAtom * (Math.max(1, ...token.slice(1, -1).split(',').map(Number)) - 1);
    } else {
      lastAtom = token === ')' ? total + 1 : 1;
      total = lastAtom + (token === ')' ? (outer.pop() ?? 0) : total);
    }
    if (total > MOST_STEPS) return total;
  }
  return total;
}

function compileWithin(pattern: string, steps: number): TextTest {
  if (steps > MOST_STEPS) {
    throw processingError(
      `The regular expression ${quote(pattern)} has more than ${MOST_STEPS} steps once its repeats are written out.`,
    );
  }
  try {
    return compile(pattern, { language: 'xpath' });
  } catch (error) {
    const reason = messageOf(error).replace(`Error parsing pattern "${pattern}"`, '').replace(/^:? /, '');
    const place = /^at offset (\d+)/.exec(reason)?.[1];
    const detail = place ? `it goes wrong at character ${Number(place) + 1}` : quote(reason);
    throw processingError(`${quote(pattern)} is not a regular expression in XPath's dialect: ${detail}.`);
  }
}

const compiled = new LRUCache<string, TextTest>({ max: 256, maxSize: 20 * MOST_STEPS });

/** Throws `Indeterminate` for a faulty or oversized expression. */
export function regularExpression(pattern: string): TextTest {
  const known = compiled.get(pattern);
  if (known) return known;
  const steps = pattern.length > MOST_STEPS ? pattern.length : expandedSteps(pattern);
  const matches = compileWithin(pattern, steps);
  const test: TextTest = (text) => {
    if (steps * text.length <= MOST_WORK) return matches(text);
    throw processingError(`A text of ${text.length} characters is too long to match against ${quote(pattern)}.`);
  };
  compiled.set(pattern, test, { size: 1 + steps + pattern.length });
  return test;
}
