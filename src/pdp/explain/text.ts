import type { SourcePosition } from '../../support/errors.js';
import { quote } from '../../support/text.js';
import type { ExplainedNode, ExplainedObligation, ExplainedPattern, Explanation } from './explanation.js';
import { pathText } from './notation.js';
import { KIND_NAMES, word } from './words.js';

/** More siblings than this that were plainly not concerned would bury the ones that were. */
const MOST_BYSTANDERS = 5;

export function explanationLines({ summary, path, obligations, advice, policies }: Explanation): string[] {
  return [
    summary,
    ...(path ? [`Path: ${pathText(path)}`] : []),
    ...obligations.map((each) => `Obligation: ${obligationText(each)}`),
    ...advice.map((each) => `Advice: ${obligationText(each)}`),
    ...(policies.length > 0 ? ['', ...siblingLines(policies)] : []),
  ];
}

function obligationText({ id, assignments }: ExplainedObligation): string {
  return [quote(id), ...assignments.map(({ attributeId, text }) => `${word(attributeId)} = ${quote(text)}`)].join(', ');
}

function isBystander({ decision, pattern, children }: ExplainedNode): boolean {
  return decision === 'NotApplicable' && !pattern && children.length === 0;
}

function siblingLines(nodes: readonly ExplainedNode[]): string[] {
  const hidden = new Set(nodes.filter(isBystander).slice(MOST_BYSTANDERS));
  const lines = nodes.flatMap((node) => (hidden.has(node) ? [] : nodeLines(node)));
  return hidden.size > 0 ? [...lines, `… and ${hidden.size} more, ruled out by target or condition`] : lines;
}

function placeText({ file, line }: SourcePosition): string {
  return file === undefined ? `line ${line}` : `${file}:${line}`;
}

function nodeLines({ kind, id, at, effect, algorithm, decision, reason, pattern, children }: ExplainedNode): string[] {
  const details = [...(reason ? [reason] : []), ...(pattern ? patternLines(pattern) : []), ...siblingLines(children)];
  return [
    `${KIND_NAMES[kind]} ${quote(id)} (${effect ?? algorithm}, ${placeText(at)}): ${decision}`,
    ...details.map((line) => `  ${line}`),
  ];
}

function patternLines({ shape, path, stop }: ExplainedPattern): string[] {
  const rows = {
    Pattern: shape,
    Matched: path && pathText(path),
    Reached: stop?.reached && pathText(stop.reached),
    Stopped: stop?.message,
    'Near miss': stop?.nearMiss && pathText(stop.nearMiss),
  };
  return Object.entries(rows).flatMap(([heading, text]) => (text ? `${heading}: ${text}` : []));
}
