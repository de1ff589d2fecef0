import { invalidOption, isRecord } from '../../support/options.js';
import type { Explanation } from './explanation.js';
import { explanationDiagram } from './mermaid.js';
import { explanationLines } from './text.js';
import { printable } from './words.js';

export type ExplanationFormat = 'text' | 'json' | 'mermaid';

const WRITERS: Readonly<Record<ExplanationFormat, (explanation: Explanation) => string[]>> = {
  text: explanationLines,
  json: (explanation) => JSON.stringify(explanation, undefined, 2).split('\n'),
  mermaid: explanationDiagram,
};

export const EXPLANATION_FORMATS = Object.keys(WRITERS);

/** Writes an explanation as readable text, as JSON, or as a Mermaid flowchart. No form holds a control character. */
export function formatExplanation(explanation: Explanation, format: ExplanationFormat = 'text'): string {
  if (!EXPLANATION_FORMATS.includes(format))
    throw invalidOption('formatExplanation', "the format must be 'text', 'json' or 'mermaid'.");
  if (!isRecord(explanation) || !Array.isArray(explanation.policies))
    throw invalidOption('formatExplanation', 'expected an explanation, as from an awaited pdp.explain.');
  return WRITERS[format](explanation).map(printable).join('\n');
}
