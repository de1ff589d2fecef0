/** Reads the structure of an XPath regular expression. What its character classes hold is left to xspattern. */

import { compile } from 'xspattern';
import { quote } from '../../../support/text.js';
import { type Indeterminate, processingError } from '../../evaluation.js';

export type CharacterClass = (character: string) => boolean;

export type Term =
  | { readonly kind: 'character'; readonly code: number }
  | { readonly kind: 'class'; readonly holds: CharacterClass }
  | { readonly kind: 'any' | 'start' | 'end' }
  | { readonly kind: 'choice'; readonly branches: readonly (readonly Term[])[] }
  | { readonly kind: 'repeat'; readonly term: Term; readonly min: number; readonly max: number };

const DEEPEST_GROUP = 100;
const MOST_CLASSES = 200;

const TOKEN = /\\[pP]\{[\w-]*\}|\\.|\{\d+(?:,\d*)?\}|\(\?:|./gsu;
/** Java's engines let any punctuation be escaped, and policies written for them do so. */
const NEEDLESS_ESCAPE = /^\\[ !"#%&',/:;<=>@_`~]$/;
const ESCAPED_PUNCTUATION = /^\\[\\|.\-^?*+{}$()[\]]$/;

const SPECIAL = new Map<string, Term>([
  ['.', { kind: 'any' }],
  ['^', { kind: 'start' }],
  ['$', { kind: 'end' }],
]);

const COUNTS = new Map([
  ['?', '{0,1}'],
  ['*', '{0,}'],
  ['+', '{1,}'],
]);

export function faultyPattern(pattern: string, reason: string): Indeterminate {
  return processingError(`The regular expression ${quote(pattern)} cannot be used: ${reason}.`);
}

/** Throws `Indeterminate`. */
export function parsePattern(pattern: string): Term {
  const tokens = (pattern.match(TOKEN) ?? []).map((token) => (NEEDLESS_ESCAPE.test(token) ? token.slice(1) : token));
  const classes = new Map<string, Term>();
  let position = 0;
  const fault = (reason: string): Indeterminate => faultyPattern(pattern, reason);

  function choice(depth: number): Term {
    if (depth > DEEPEST_GROUP) throw fault(`its groups nest more than ${DEEPEST_GROUP} deep`);
    const branches: Term[][] = [[]];
    for (let token = tokens[position++]; token !== undefined; token = tokens[position++]) {
      if (token === ')' && depth > 0) return { kind: 'choice', branches };
      if (token === '|') branches.push([]);
      else branches.at(-1)?.push(repeated(atom(token, depth)));
    }
    if (depth > 0) throw fault('a "(" is not closed');
    return { kind: 'choice', branches };
  }

  function atom(token: string, depth: number): Term {
    if (token === '(' && tokens[position] === '?') throw fault("XPath's dialect has no flags or look-around");
    if (token === '(' || token === '(?:') return choice(depth + 1);
    if (token === '[') return characterClass(bracketed());
    if (ESCAPED_PUNCTUATION.test(token)) return { kind: 'character', code: token.charCodeAt(1) };
    if (/^\\[1-9]/.test(token)) throw fault('back-references cannot be matched in linear time');
    if (token.startsWith('\\')) return characterClass(token);
    if (/^[?*+{})\]]/.test(token)) throw fault(`${quote(token)} is out of place, or needs a backslash`);
    return SPECIAL.get(token) ?? { kind: 'character', code: token.codePointAt(0) ?? 0 };
  }

  function bracketed(): string {
    const start = position - 1;
    for (let open = 1; open > 0; position++) {
      if (position >= tokens.length) throw fault('a "[" is not closed');
      if (tokens[position] === '[') open++;
      else if (tokens[position] === ']') open--;
    }
    return tokens.slice(start, position).join('');
  }

  function characterClass(source: string): Term {
    const known = classes.get(source);
    if (known) return known;
    if (classes.size === MOST_CLASSES) throw fault(`it has more than ${MOST_CLASSES} different character classes`);
    try {
      const term: Term = { kind: 'class', holds: compile(`^${source}$`, { language: 'xpath' }) };
      classes.set(source, term);
      return term;
    } catch {
      throw fault(`${quote(source)} is not a character class or escape of XPath's dialect`);
    }
  }

  function repeated(term: Term): Term {
    const token = tokens[position] ?? '';
    const count = /^\{(\d+)(,)?(\d+)?\}$/.exec(COUNTS.get(token) ?? token);
    if (!count) return term;
    // Whether a repeat is reluctant changes what it captures, but not whether there is a match.
    position += tokens[position + 1] === '?' ? 2 : 1;
    const min = Number(count[1]);
    const max = count[2] ? Number(count[3] ?? Infinity) : min;
    if (max < min) throw fault(`the bounds of ${quote(token)} are the wrong way round`);
    return { kind: 'repeat', term, min, max };
  }

  return choice(0);
}
