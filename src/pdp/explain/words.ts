/** Users' text in an explanation, where it must stay text. */

import { quote } from '../../support/text.js';

/** Control characters, line separators and the marks that reorder text. */
const STEERING = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Escapes whatever could forge a line or steer a terminal. */
export function printable(text: string): string {
  return text.replace(STEERING, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A label, type or property name: bare where it is one plain word. */
export function word(name: string): string {
  return /^[\p{L}_][\p{L}\p{N}_]{0,99}$/u.test(name) ? name : quote(name);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export const KIND_NAMES = { policySet: 'policy set', policy: 'policy', rule: 'rule' } as const;
