/** What a condition depends on. */

import type { Condition, Slot } from './model.js';

export function propertiesOf(condition: Condition): { slot: Slot; name: string }[] {
  if (condition.kind === 'function') return [condition];
  if (condition.kind === 'compare') return [condition.left, condition.right].filter((side) => side.kind === 'property');
  return condition.terms.flatMap(propertiesOf);
}

export function isImpure(condition: Condition): boolean {
  if (condition.kind === 'compare') return false;
  return condition.kind === 'function' ? condition.impure : condition.terms.some(isImpure);
}
