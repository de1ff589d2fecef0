import { EDGE, ENTRY, KEY } from '../storage/adjacency.js';
import type { End, Gap } from './gap.js';
import type { PartialMatch } from './partial-match.js';
import { LEFT, RIGHT } from './plan.js';
import { Route } from './route.js';
import type { ShortPlan } from './short-plan.js';
import type { Step } from './steps.js';

/** The edge visits after which it leaves the question to the searches that scale. */
const ALLOWANCE = 256;
/** Below this, an attempt that is given up might take the budget that those need. */
const SMALLEST_BUDGET = 64 * ALLOWANCE;
/** How many of the latest attempts an average of their effort reflects. */
const MEMORY = 16;

/**
 * Answers the usual question, a short pattern between two vertices with few neighbours, at a fraction of the
 * general cost. It goes depth first from one end, by edge types alone, and looks for each walk's last edge among
 * the other end's. Only a walk that arrives is held against labels and conditions.
 */
export class ShortSearch {
  private readonly match: PartialMatch;
  private readonly route: Route;
  private steps: readonly Step[] = [];
  private end!: End;
  private goal = 0;
  /** A bit for each of the goal's neighbours, by the low bits of its slot. */
  private nearGoal = 0;
  private visits = 0;

  constructor(match: PartialMatch) {
    this.match = match;
    this.route = new Route(match);
  }

  /** Undefined where it gave up. Leaves the match bound when it returns true. */
  find(gap: Gap, { steps, effort }: ShortPlan): boolean | undefined {
    const { match } = this;
    // Which end is the cheaper to start from depends on the graph, so it is learnt.
    const side = effort[LEFT]! <= effort[RIGHT]! ? LEFT : RIGHT;
    if (gap.left.vertex === gap.right.vertex || match.budget.edgeVisits < SMALLEST_BUDGET) return undefined;
    if (effort[side]! > ALLOWANCE) {
      // Both ends have mostly failed. Their averages sink until they are tried again.
      effort[side]!--;
      return undefined;
    }
    this.steps = steps[side];
    this.end = side === LEFT ? gap.left : gap.right;
    this.route.stops[0] = this.end.vertex;
    const found = this.aimAt(this.end.opposite.vertex) && this.descend(this.end.vertex, 0);
    const gaveUp = !found && this.visits > ALLOWANCE;
    effort[side]! += ((gaveUp ? 4 * ALLOWANCE : this.visits) - effort[side]!) / MEMORY;
    if (gaveUp) return undefined;
    match.spend(this.visits);
    return found;
  }

  private aimAt(goal: number): boolean {
    const { adjacency } = this.match.storage;
    const { entries } = adjacency;
    this.goal = goal;
    this.visits = adjacency.degree(goal);
    if (this.visits > ALLOWANCE) return false;
    let bits = 0;
    for (let at = adjacency.start(goal), stop = at + ENTRY * this.visits; at < stop; at += ENTRY)
      bits |= 1 << entries[at]!;
    this.nearGoal = bits;
    return true;
  }

  private descend(vertex: number, hop: number): boolean {
    const { steps, nearGoal } = this;
    if (hop === 0 && (nearGoal >> vertex) & 1 && this.arrive(vertex, 0)) return true;
    if (hop === steps.length) return false;
    const { adjacency, labelSetOf } = this.match.storage;
    const { entries } = adjacency;
    const { keys } = steps[hop]!;
    const goesOn = hop + 1 < steps.length ? steps[hop + 1]!.from : undefined;
    const degree = adjacency.degree(vertex);
    this.visits += degree;
    for (let at = adjacency.start(vertex), stop = at + ENTRY * degree; at < stop; at += ENTRY) {
      if (this.visits > ALLOWANCE) return false;
      if (keys[entries[at + KEY]!] === 0) continue;
      const neighbour = entries[at]!;
      const mayArrive = ((nearGoal >> neighbour) & 1) === 1;
      const mayGoOn = goesOn !== undefined && goesOn[labelSetOf[neighbour]!] === 1;
      if (!mayArrive && !mayGoOn) continue;
      this.setHop(hop, neighbour, entries[at + EDGE]!, entries[at + KEY]!);
      if (mayArrive && this.arrive(neighbour, hop + 1)) return true;
      if (mayGoOn && this.descend(neighbour, hop + 1)) return true;
    }
    return false;
  }

  /** Tries each edge from the vertex to the goal as the walk's last. */
  private arrive(vertex: number, hop: number): boolean {
    const { goal, route } = this;
    const { adjacency } = this.match.storage;
    const { entries } = adjacency;
    const degree = adjacency.degree(goal);
    // A bare comparison is a small part of a visit.
    this.visits += degree >> 2;
    for (let at = adjacency.start(goal), stop = at + ENTRY * degree; at < stop; at += ENTRY) {
      if (entries[at] !== vertex) continue;
      this.visits += hop + 1;
      if (this.visits > ALLOWANCE) return false;
      this.setHop(hop, goal, entries[at + EDGE]!, entries[at + KEY]! ^ 1);
      route.hops = hop + 1;
      if (this.staysInScope() && route.follow(this.end, 0, undefined)) return true;
    }
    return false;
  }

  private setHop(hop: number, to: number, edge: number, key: number): void {
    const { route } = this;
    route.stops[hop + 1] = to;
    route.edges[hop] = edge;
    route.keys[hop] = key;
    route.starts[hop + 1] = hop + 1;
  }

  private staysInScope(): boolean {
    const { plan, storage } = this.match;
    const { stops, hops } = this.route;
    for (let hop = 1; hop < hops; hop++) if (plan.visible[storage.labelSetOf[stops[hop]!]!] === 0) return false;
    return true;
  }
}
