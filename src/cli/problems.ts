/** Errors and warnings as a compiler prints them: the place, the cause, the source line and a mend. */

import { readFile, stat } from 'node:fs/promises';
import { decodeText } from '../formats/encoding.js';
import { printable } from '../pdp/explain/words.js';
import { DocumentError, messageOf, type Problem, type SourcePosition } from '../support/errors.js';
import { DEFAULT_LIMITS } from '../support/limits.js';

export type Severity = 'error' | 'warning';

/** Characters shown on each side of the column, since a whole file may be one line. */
const MARGIN = 70;

export async function describeError(error: unknown): Promise<string> {
  if (error instanceof DocumentError) return describeProblems('error', error.problems);
  return `error: ${messageOf(error).split('\n').map(printable).map(inCommandTerms).join('\n')}\n`;
}

export async function describeProblems(severity: Severity, problems: readonly Problem[]): Promise<string> {
  const files = new Map<string, string[]>();
  const blocks: string[] = [];
  for (const { message, at, hint } of problems) {
    const place = at ? `${printable(at.file ?? '<text>')}:${at.line}:${at.column}: ` : '';
    if (at?.file !== undefined && !files.has(at.file)) files.set(at.file, await linesOf(at.file));
    const source = at && files.get(at.file ?? '')?.[at.line - 1];
    const headline = `${place}${severity}: ${inCommandTerms(printable(message))}\n`;
    const mend = hint ? `  ${inCommandTerms(printable(hint))}\n` : '';
    blocks.push(`${headline}${at && source?.trim() ? excerpt(source, at) : ''}${mend}`);
  }
  return blocks.join('\n');
}

/** The library's messages name its options, which have other spellings here. */
function inCommandTerms(text: string): string {
  return text
    .replace(/^createPdp: option "policies"/, '--policies')
    .replace(/^createPdp: (.)/, (_, first: string) => first.toUpperCase())
    .replace('Pass one as "graph".', 'Name one with --graph.')
    .replace('a graph file takes the encoding option', 'a graph file takes --graph-encoding')
    .replace(/Raise limits\.(\w+) to allow it\./, 'Raise it with --limit $1=N.');
}

/** Empty where the file cannot be read again, as a pipe cannot. The message stands without its excerpt. */
async function linesOf(file: string): Promise<string[]> {
  try {
    const found = await stat(file);
    if (!found.isFile() || found.size > DEFAULT_LIMITS.policyBytes) return [];
    return decodeText(await readFile(file)).split(/\r\n|\r|\n/);
  } catch {
    return [];
  }
}

function excerpt(source: string, { line, column }: SourcePosition): string {
  const shown = (text: string): string => printable(text.replaceAll('\t', ' '));
  const [start, end] = [Math.max(0, column - 1 - MARGIN), column - 1 + MARGIN];
  const before = `${start > 0 ? '…' : ''}${shown(source.slice(start, column - 1))}`;
  const after = `${shown(source.slice(column - 1, end))}${end < source.length ? '…' : ''}`;
  const gutter = ' '.repeat(String(line).length);
  return `  ${line} | ${before}${after}\n  ${gutter} | ${' '.repeat([...before].length)}^\n`;
}
