import { quote } from '../../support/text.js';

interface Dependencies<Node, Link> {
  linksOf(node: Node): readonly Link[];
  targetOf(link: Link): Node | undefined;
  /** `link` leads back to `path[start]`. The path is valid only during the call. */
  onCycle(link: Link, path: readonly Node[], start: number): void;
}

/** Each node after those that it depends on, cycles aside. It keeps its own stack, so a chain may be of any length. */
export function dependencyOrder<Node, Link>(
  nodes: Iterable<Node>,
  { linksOf, targetOf, onCycle }: Dependencies<Node, Link>,
): Node[] {
  const done = new Set<Node>();
  const path: Node[] = [];
  const placeInPath = new Map<Node, number>();
  const pending: Link[][] = [];
  const enter = (node: Node): void => {
    if (done.has(node)) return;
    placeInPath.set(node, path.push(node) - 1);
    pending.push(linksOf(node).toReversed());
  };
  for (const node of nodes) {
    enter(node);
    while (path.length > 0) {
      const link = pending.at(-1)?.pop();
      if (link === undefined) {
        const finished = path.pop() as Node;
        pending.pop();
        placeInPath.delete(finished);
        done.add(finished);
        continue;
      }
      const target = targetOf(link);
      if (target === undefined) continue;
      const start = placeInPath.get(target);
      if (start === undefined) enter(target);
      else onCycle(link, path, start);
    }
  }
  return [...done];
}

const LONGEST_SHOWN = 8;

/** As in `"a" -> "b" -> "a"`. */
export function describeCycle(path: readonly { readonly id: string }[], start: number): string {
  const shown = path.slice(start, start + LONGEST_SHOWN).map(({ id }) => quote(id));
  return [...shown, ...(path.length - start > LONGEST_SHOWN ? ['…'] : []), shown[0]].join(' -> ');
}
