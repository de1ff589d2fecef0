import type { Scope } from '../../pattern/model.js';
import type { Coverage, GraphNeeds } from '../store.js';
import type { SubsetPlan } from './source.js';

function union(...sets: Iterable<string>[]): Set<string> {
  return new Set(sets.flatMap((set) => [...set]));
}

function joinScopes(left: Scope | undefined, right: Scope | undefined): Scope | undefined {
  return left && right && { labels: union(left.labels, right.labels), types: union(left.types, right.types) };
}

/** The plan of a subset that no policy needs yet, and that copies the properties which the user named. */
export function emptyPlan(properties: readonly string[]): SubsetPlan {
  return {
    scope: { labels: new Set(), types: new Set() },
    vertexProperties: new Set(properties),
    edgeProperties: new Set(properties),
    idProperties: new Set(),
    patterns: [],
  };
}

/** A plan only grows, since nothing tells a graph that a set of policies is no longer in use. */
export function widenPlan(plan: SubsetPlan, needs: GraphNeeds): SubsetPlan {
  return {
    scope: joinScopes(plan.scope, needs.scope),
    vertexProperties: union(plan.vertexProperties, needs.vertexProperties),
    edgeProperties: union(plan.edgeProperties, needs.edgeProperties),
    idProperties: union(plan.idProperties, [needs.idProperty]),
    patterns: needs.patterns,
  };
}

export function wantsLabels({ scope }: Coverage, labels: readonly string[]): boolean {
  return !scope || labels.some((label) => scope.labels.has(label));
}

export function wantsType({ scope }: Coverage, type: string): boolean {
  return !scope || scope.types.has(type);
}
