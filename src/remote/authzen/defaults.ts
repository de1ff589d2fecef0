import type { Limits } from '../../support/limits.js';
import { checkRepetition, weightOf } from '../expansion.js';
import { objectAt } from '../shape.js';

const PARTS = ['subject', 'action', 'resource', 'context'];

/** The items of a batch, each with the body's own parts in place of those that it lacks. */
export function withDefaults(
  items: unknown[],
  body: Record<string, unknown>,
  limits: Limits,
): Record<string, unknown>[] {
  const owns = items.map((item, index) => objectAt(`evaluations[${index}]`, item));
  const repeats = (part: string): number => Math.max(0, owns.filter((own) => !own[part]).length - 1);
  const repeated = PARTS.reduce((sum, part) => sum + repeats(part) * weightOf(body[part]), 0);
  checkRepetition(repeated, limits);
  return owns.map((own) => Object.fromEntries(PARTS.map((part) => [part, own[part] ?? body[part]])));
}
