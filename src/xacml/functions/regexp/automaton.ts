/**
 * Matches by following every state of an automaton at once, so the time is at most states times characters.
 * xspattern's own matcher is not used, since its time grows with the cube of a count such as {1,255}.
 */

import type { CharacterClass, Term } from './parse.js';

interface State {
  readonly term: Term | undefined;
  /** A state with no term moves on to all of these without reading, and accepts if there are none. */
  readonly next: State[];
  /** The last round in which it was reached. */
  round: number;
}

/** An upper bound on the states of a term, once its repeats are written out. */
export function sizeOf(term: Term): number {
  if (term.kind === 'choice') {
    return term.branches.flat().reduce((total, part) => total + sizeOf(part), term.branches.length);
  }
  if (term.kind !== 'repeat') return 1;
  return (sizeOf(term.term) + 1) * Math.max(1, term.max === Infinity ? term.min : term.max);
}

function state(term: Term | undefined, ...next: State[]): State {
  return { term, next, round: 0 };
}

function build(term: Term, then: State): State {
  if (term.kind === 'choice') {
    const starts = term.branches.map((branch) => branch.reduceRight((rest, part) => build(part, rest), then));
    return state(undefined, ...starts);
  }
  if (term.kind !== 'repeat') return state(term, then);
  let start = then;
  let required = term.min;
  if (term.max === Infinity) {
    const loop = state(undefined, then);
    const body = build(term.term, loop);
    loop.next.push(body);
    start = required-- > 0 ? body : loop;
  } else {
    for (let count = term.min; count < term.max; count++) start = state(undefined, build(term.term, start), then);
  }
  for (; required > 0; required--) start = build(term.term, start);
  return start;
}

/** What asking xspattern about one character costs, in states visited. */
const CLASS_COST = 300;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

export class Automaton {
  private readonly start: State;
  private readonly asciiAnswers = new Map<CharacterClass, (boolean | undefined)[]>();
  /** Kept for one match only, so that memory stays bounded and a text always costs the same. */
  private readonly otherAnswers = new Map<CharacterClass, (boolean | undefined)[]>();
  private round = 0;
  private workLeft = 0;

  constructor(term: Term) {
    this.start = build(term, state(undefined));
  }

  /** Whether some part of the text matches. Undefined when that takes more than `budget` visits to states. */
  search(text: string, budget: number): boolean | undefined {
    this.workLeft = budget;
    try {
      return this.run(text);
    } finally {
      if (this.otherAnswers.size > 0) this.otherAnswers.clear();
    }
  }

  private run(text: string): boolean | undefined {
    let active: State[] = [];
    let following: State[] = [];
    for (let index = 0; this.workLeft > 0; ) {
      const code = text.codePointAt(index);
      const round = ++this.round;
      active.push(this.start);
      for (let current = active.pop(); current; current = active.pop()) {
        this.workLeft--;
        if (current.round === round) continue;
        current.round = round;
        const { term, next } = current;
        if (next.length === 0) return true;
        if (!term || (term.kind === 'start' && index === 0) || (term.kind === 'end' && code === undefined)) {
          for (const successor of next) active.push(successor);
        } else if (code !== undefined && this.reads(term, code)) following.push(next[0] as State);
      }
      if (code === undefined) return false;
      [active, following] = [following, active];
      index += code > 0xffff ? 2 : 1;
    }
    return undefined;
  }

  private reads(term: Term, code: number): boolean {
    if (term.kind === 'character') return term.code === code;
    if (term.kind === 'any') return code !== LINE_FEED && code !== CARRIAGE_RETURN;
    if (term.kind !== 'class') return false;
    const isAscii = code < 0x80;
    const byClass = isAscii ? this.asciiAnswers : this.otherAnswers;
    let answers = byClass.get(term.holds);
    if (!answers) {
      answers = [];
      byClass.set(term.holds, answers);
    }
    if (answers[code] === undefined) {
      if (!isAscii) this.workLeft -= CLASS_COST;
      answers[code] = term.holds(String.fromCodePoint(code));
    }
    return answers[code] === true;
  }
}
