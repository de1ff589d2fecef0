/** Text to a tree of elements, with namespaces resolved, references decoded and positions kept. */

import { XMLParser } from 'fast-xml-parser';
import type { SourcePosition } from '../../support/errors.js';
import type { Limits } from '../../support/limits.js';
import { quote } from '../../support/text.js';
import { NAMESPACE } from '../../xacml/names.js';
import { documentError, locator, withinStack } from '../position.js';
import { decodeReferences } from './characters.js';
import { checkWellFormed } from './well-formed.js';

export interface XmlElement {
  /** Without its prefix. */
  readonly name: string;
  /** '' for none. */
  readonly namespace: string;
  /** By bare name when in no namespace, XACML's or XACML4G's, and otherwise as written. None of `xmlns` or `xsi`. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly XmlElement[];
  /** All the text directly inside it. */
  readonly text: string;
  readonly at: SourcePosition;
}

/** An element's only key, `:@` aside, is its marked name. */
type ParsedNode = { '#text'?: string; '#cdata'?: ParsedNode[]; ':@'?: Record<string, string> } & {
  [name: `<${string}`]: ParsedNode[];
};

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  parseTagValue: false,
  parseAttributeValue: false,
  trimValues: false,
  processEntities: false,
  cdataPropName: '#cdata',
  jPath: false,
  maxNestedTags: Number.POSITIVE_INFINITY,
  // Unmarked, a name such as `constructor` would be refused and `toString` renamed.
  transformTagName: (name) => (name.startsWith('<') ? name : `<${name}`),
});

const XSI = 'http://www.w3.org/2001/XMLSchema-instance';

/** The paper's listings use `xacml` and `xacml4g` without declaring them. */
const GIVEN_PREFIXES = { '': '', xml: 'http://www.w3.org/XML/1998/namespace', xsi: XSI, ...NAMESPACE };

/** Throws `invalid-document` or `limit-exceeded`. */
export function parseXml(text: string, file: string | undefined, limits: Limits): XmlElement {
  const { markup, offsets } = checkWellFormed(text, file, limits);
  const locate = locator(text, file);
  const prefixes = new Map<string, string | undefined>(Object.entries(GIVEN_PREFIXES));
  let count = 0;

  function resolve(qualified: string, at: SourcePosition): { namespace: string; name: string } {
    const colon = qualified.indexOf(':');
    const prefix = qualified.slice(0, Math.max(0, colon));
    const namespace = prefixes.get(prefix);
    if (namespace !== undefined) return { namespace, name: qualified.slice(colon + 1) };
    const hint = `Declare it with xmlns on the root: XACML is ${NAMESPACE.xacml}, and XACML4G ${NAMESPACE.xacml4g}.`;
    throw documentError('invalid-document', at, `The prefix ${quote(prefix)} is not declared.`, hint);
  }

  function resolveAttributes(written: readonly [string, string][], at: SourcePosition): Map<string, string> {
    const attributes = new Map<string, string>();
    const seen = new Set<string>();
    for (const [qualified, value] of written) {
      const { namespace, name } = qualified.includes(':') ? resolve(qualified, at) : { namespace: '', name: qualified };
      const ours = namespace === '' || namespace === NAMESPACE.xacml || namespace === NAMESPACE.xacml4g;
      const identity = ours ? name : `${name} ${namespace}`;
      if (seen.has(identity)) {
        throw documentError('invalid-document', at, `The attribute ${quote(name)} is given twice.`, 'Keep one.');
      }
      seen.add(identity);
      if (namespace !== XSI) attributes.set(ours ? name : qualified, value);
    }
    return attributes;
  }

  function build(node: ParsedNode): XmlElement {
    const at = locate(offsets[count++] ?? 0);
    const written: [string, string][] = [];
    const shadowed: [string, string | undefined][] = [];
    for (const [key, raw] of Object.entries(node[':@'] ?? {})) {
      const value = decodeReferences(raw.replace(/[\t\n]/g, ' '));
      if (key === '@xmlns' || key.startsWith('@xmlns:')) {
        const prefix = key.slice('@xmlns:'.length);
        shadowed.push([prefix, prefixes.get(prefix)]);
        prefixes.set(prefix, value.trim());
      } else written.push([key.slice(1), value]);
    }
    const tag = Object.keys(node)[0] as `<${string}`;
    const { namespace, name } = resolve(tag.slice(1), at);
    const attributes = resolveAttributes(written, at);
    const children: XmlElement[] = [];
    let content = '';
    for (const child of node[tag] ?? []) {
      if (child['#text'] !== undefined) content += decodeReferences(child['#text']);
      else if (child['#cdata']) content += child['#cdata'][0]?.['#text'] ?? '';
      else children.push(build(child));
    }
    for (const [prefix, outer] of shadowed) prefixes.set(prefix, outer);
    return { name, namespace, attributes, children, text: content, at };
  }

  const nodes: ParsedNode[] = withinStack(file, () => parser.parse(markup));
  return withinStack(file, () => build(nodes.find((node) => node['#text'] === undefined) as ParsedNode));
}
