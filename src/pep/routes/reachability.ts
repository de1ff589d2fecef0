import { quote } from '../../support/text.js';
import { type Form, invalidRoute, type RoutePattern, spell, takesMethod } from './pattern.js';

type Entry = RoutePattern & { readonly open: boolean };

/** No entry's text can hold this, so only a parameter matches it. */
const ANYTHING = '\uffff';

/** Throws for an entry whose every request goes to earlier ones. */
export function checkReachable(entries: readonly Entry[]): void {
  const longest = Math.max(...entries.flatMap(({ forms }) => forms.map(segmentsIn)));
  for (const [index, entry] of entries.entries()) {
    const earlier = entries.slice(0, index).filter((other) => takesMethod(other, entry.method));
    const takers = entry.forms
      .flatMap((form) => samplesOf(form, longest))
      .map((path) =>
        earlier.find(({ forms, open }) => forms.some((form) => form[open ? 'exact' : 'loose'].test(path))),
      );
    const [taker] = takers;
    if (taker && takers.every(Boolean)) {
      throw invalidRoute(
        entry.key,
        `it can never match, since ${quote(taker.key)} comes first. Move it up or remove it.`,
      );
    }
  }
}

function segmentsIn({ tokens }: Form): number {
  return spell(tokens, () => ANYTHING).split('/').length;
}

/** The most general paths of a form. A wildcard is tried at each length that could tell two entries apart. */
function samplesOf({ tokens, keys }: Form, longest: number): string[] {
  const lengths = keys.some(({ type }) => type === 'wildcard') ? longest : 1;
  return Array.from({ length: lengths }, (_, more) =>
    spell(tokens, ({ type }) => ANYTHING + (type === 'wildcard' ? `/${ANYTHING}`.repeat(more) : '')),
  );
}
