/** Which characters XML carries, and how it spells them. */

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
export const FORBIDDEN_CHARACTER = /[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]/u;

/** Matches at every ampersand, and captures the name where a reference follows. */
export const REFERENCE = /&(?:(#?[\w.:-]+);)?/g;

const ENTITIES = new Map([
  ['lt', '<'],
  ['gt', '>'],
  ['amp', '&'],
  ['quot', '"'],
  ['apos', "'"],
]);

/** What `&name;` stands for, if it is a reference that XML allows. */
export function referent(name: string): string | undefined {
  if (!/^#(\d+|x[0-9a-fA-F]+)$/.test(name)) return ENTITIES.get(name);
  const point = Number(`0${name.slice(1)}`);
  if (point > 0x10ffff) return undefined;
  const character = String.fromCodePoint(point);
  return FORBIDDEN_CHARACTER.test(character) ? undefined : character;
}

export function decodeReferences(text: string): string {
  return text.includes('&') ? text.replace(REFERENCE, (whole, name = '') => referent(name) ?? whole) : text;
}

export function nameOfCharacter(character: string): string {
  return `U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}
