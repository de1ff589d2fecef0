import type { Scope } from './model.js';

/** The least scope that sees all that these do. Undefined, the whole graph, absorbs every other. */
export function unionOf(scopes: Iterable<Scope | undefined>): Scope | undefined {
  const union = { labels: new Set<string>(), types: new Set<string>() };
  for (const scope of new Set(scopes)) {
    if (scope === undefined) return undefined;
    for (const label of scope.labels) union.labels.add(label);
    for (const type of scope.types) union.types.add(type);
  }
  return union;
}

/** Equal for scopes that see the same. */
export function scopeKey(scope: Scope | undefined): string {
  return scope ? JSON.stringify([[...scope.labels].sort(), [...scope.types].sort()]) : '';
}
