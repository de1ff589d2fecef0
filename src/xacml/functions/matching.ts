/** Regular expressions, and the special matches on names. */

import type { DataType } from '../data-types/data-type.js';
import { DNS_NAME, foldDomain, IP_ADDRESS, type Mailbox, RFC822_NAME } from '../data-types/network.js';
import { ANY_URI, BOOLEAN, STRING } from '../data-types/primitives.js';
import { X500_NAME, type X500Name } from '../data-types/x500-name.js';
import { type FirstOrderFunction, fixed, one, V1, V2 } from './function.js';
import { regularExpression } from './regexp/index.js';

const TRUTH = one(BOOLEAN);

function regexpMatch(prefix: string, type: DataType): FirstOrderFunction {
  const bindFirst = (pattern: string): ((value: unknown) => boolean) => {
    const test = regularExpression(pattern);
    return (value) => test(type.format(value));
  };
  const id = `${prefix}${type.name}-regexp-match`;
  return { ...fixed(id, [one(STRING), one(type)], TRUTH, (pattern, value) => bindFirst(pattern)(value)), bindFirst };
}

/** The pattern is a whole address, one domain, or, after a dot, a domain and all below it. */
function mailboxMatches(pattern: string, { local, domain }: Mailbox): boolean {
  const at = pattern.lastIndexOf('@');
  const wanted = foldDomain(pattern.slice(at + 1));
  if (at >= 0) return pattern.slice(0, at) === local && wanted === domain;
  return wanted.startsWith('.') ? `.${domain}`.endsWith(wanted) : wanted === domain;
}

function nameEndsWith(ending: X500Name, name: X500Name): boolean {
  const skipped = name.parts.length - ending.parts.length;
  return skipped >= 0 && ending.parts.every((part, index) => part === name.parts[skipped + index]);
}

export const MATCHING_FUNCTIONS: readonly FirstOrderFunction[] = [
  regexpMatch(V1, STRING),
  // Its name in XACML 1.0.
  { ...regexpMatch(V1, STRING), id: `${V1}regexp-string-match` },
  ...[ANY_URI, IP_ADDRESS, DNS_NAME, RFC822_NAME, X500_NAME].map((type) => regexpMatch(V2, type)),
  fixed(`${V1}rfc822Name-match`, [one(STRING), one(RFC822_NAME)], TRUTH, mailboxMatches),
  fixed(`${V1}x500Name-match`, [one(X500_NAME), one(X500_NAME)], TRUTH, nameEndsWith),
];
