/** XPath regular expressions, bounded in size and in the work of one match. */

import { LRUCache } from 'lru-cache';
import { Automaton, sizeOf } from './automaton.js';
import { faultyPattern, parsePattern } from './parse.js';

type TextTest = (text: string) => boolean;

const MOST_STATES = 20_000;
const MOST_VISITS = 10_000_000;

/** For expressions that come from requests. A policy holds on to those that it spells out. */
const compiled = new LRUCache<string, TextTest>({ max: 256, maxSize: 10 * MOST_STATES });

/** This and the test that it gives throw `Indeterminate`. */
export function regularExpression(pattern: string): TextTest {
  const known = compiled.get(pattern);
  if (known) return known;
  if (pattern.length > MOST_STATES) throw faultyPattern(pattern, `it is longer than ${MOST_STATES} characters`);
  const term = parsePattern(pattern);
  const size = sizeOf(term);
  if (size > MOST_STATES) {
    throw faultyPattern(pattern, `it has more than ${MOST_STATES} steps once its repeat counts are written out`);
  }
  const automaton = new Automaton(term);
  const test: TextTest = (text) => {
    const found = automaton.search(text, MOST_VISITS);
    if (found === undefined) throw faultyPattern(pattern, `a text of ${text.length} characters takes too much work`);
    return found;
  };
  compiled.set(pattern, test, { size: size + pattern.length });
  return test;
}
