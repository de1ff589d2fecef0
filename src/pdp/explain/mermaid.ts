import { quote } from '../../support/text.js';
import type { ExplainedNode, ExplainedPath, Explanation } from './explanation.js';
import { elementText } from './notation.js';
import { printable } from './words.js';

/**
 * A label is read as Mermaid, then as Markdown, then as HTML, so all but plain words become entity codes.
 * Mermaid takes any line with "direction" and a space in it for a statement, even inside quotes.
 */
const MARKUP = /[^\p{L}\p{N} ,._-]|(?<![\p{L}\p{N}])[_-]|_(?![\p{L}\p{N}])|\.(?=\S)|(?<=direction) /gu;

function label(text: string): string {
  return `"${printable(text).replace(MARKUP, (character) => `#${character.codePointAt(0)};`) || ' '}"`;
}

/** The decision, and a box for each rule that applied, failed, or searched for its pattern. */
export function explanationDiagram({ summary, policies }: Explanation): string[] {
  const rules = policies.flatMap((policy) => rulesOf(policy, policy));
  return [
    'flowchart LR',
    `  decision{{${label(summary)}}}`,
    ...rules.flatMap(([policy, rule], index) => [
      `  subgraph r${index}[${label(`rule ${quote(rule.id)} in policy ${quote(policy.id)}: ${rule.decision}`)}]`,
      ...['direction LR', ...ruleLines(rule, `r${index}`)].map((line) => `    ${line}`),
      '  end',
      `  decision ~~~ r${index}`,
    ]),
  ];
}

function rulesOf(node: ExplainedNode, parent: ExplainedNode): [ExplainedNode, ExplainedNode][] {
  if (node.kind !== 'rule') return node.children.flatMap((child) => rulesOf(child, node));
  return node.pattern || node.decision !== 'NotApplicable' ? [[parent, node]] : [];
}

function ruleLines({ pattern, reason }: ExplainedNode, prefix: string): string[] {
  const path = pattern?.path ?? pattern?.stop?.reached;
  const remark = pattern?.stop?.message ?? reason;
  const note = `${prefix}note[${label(remark ?? 'It applies, and has no pattern.')}]`;
  if (!path) return [note];
  const lines = pathLines(path, prefix);
  return remark === undefined ? lines : [...lines, `${prefix}v${path.steps.length} -.-x ${note}`];
}

/** A vertex that the path visits twice is drawn twice, which keeps the order of the steps readable. */
function pathLines({ start, steps }: ExplainedPath, prefix: string): string[] {
  const vertices = [start, ...steps.map(({ vertex }) => vertex)];
  return [
    ...vertices.map((vertex, index) => `${prefix}v${index}([${label(elementText(vertex))}])`),
    ...steps.map(({ edge, forward }, index) => {
      const [from, to] = forward ? [index, index + 1] : [index + 1, index];
      return `${prefix}v${from} -->|${label(elementText(edge))}| ${prefix}v${to}`;
    }),
  ];
}
