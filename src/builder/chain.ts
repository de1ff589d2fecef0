import type { XmlNode } from '../formats/xml/write.js';
import { kindOf, quote } from '../support/text.js';
import type { Effect } from '../xacml/policy.js';
import type { AtEdge, AtVertex } from './chain-types.js';
import { atMost, mistake, name } from './check.js';
import { KEYWORDS } from './pattern-condition.js';
import { readHops, readStep, type Step } from './steps.js';

export interface RuleHead {
  readonly place: string;
  readonly effect: Effect;
  write(steps: readonly Step[], conditions: readonly unknown[]): XmlNode;
}

/** Each call gives a new chain, so that the start of one can be shared. */
export class Chain implements AtVertex, AtEdge {
  readonly effect: Effect;
  readonly #head: RuleHead;
  readonly #steps: readonly Step[];
  readonly #conditions: readonly unknown[];
  #continued = false;

  constructor(head: RuleHead, steps: readonly Step[] = [], conditions: readonly unknown[] = []) {
    this.effect = head.effect;
    this.#head = head;
    this.#steps = steps;
    this.#conditions = conditions;
  }

  static write(place: string, rule: unknown): XmlNode {
    if (!(rule instanceof Chain)) throw mistake(place, `expected a rule from permit() or deny(), not ${kindOf(rule)}.`);
    const head = rule.#head;
    if (rule.#continued) {
      throw mistake(
        head.place,
        'a call on this rule made a narrower one, which was left out. Use what the call returns.',
      );
    }
    if (rule.#steps.at(-1)?.kind === 'edge') throw mistake(head.place, 'the pattern ends in an edge. Add a vertex.');
    return head.write(rule.#steps, rule.#conditions);
  }

  subject(...args: unknown[]): Chain {
    return this.#add('subject', args, { kind: 'vertex', role: 'subject' });
  }

  resource(...args: unknown[]): Chain {
    return this.#add('resource', args, { kind: 'vertex', role: 'resource' });
  }

  vertex(...args: unknown[]): Chain {
    return this.#add('vertex', args, { kind: 'vertex' });
  }

  out(...args: unknown[]): Chain {
    return this.#add('out', args, { kind: 'edge', direction: 'from' });
  }

  in(...args: unknown[]): Chain {
    return this.#add('in', args, { kind: 'edge', direction: 'to' });
  }

  either(...args: unknown[]): Chain {
    return this.#add('either', args, { kind: 'edge', direction: 'any' });
  }

  as(...args: unknown[]): Chain {
    const place = this.#place('as');
    atMost(place, 1, args);
    const given = name(place, args[0]);
    const taken = [...KEYWORDS, 'subject', 'resource', ...this.#steps.map((step) => step.name)];
    if (taken.includes(given)) throw mistake(place, `the name ${quote(given)} is taken. Choose another.`);
    return this.#amend(place, 'name', given);
  }

  hops(...args: unknown[]): Chain {
    const place = this.#place('hops');
    return this.#amend(place, 'hops', readHops(place, args));
  }

  asResource(...args: unknown[]): Chain {
    const place = this.#place('asResource');
    atMost(place, 0, args);
    return this.#amend(place, 'role', 'resource');
  }

  where(...args: unknown[]): Chain {
    const place = this.#place('where');
    atMost(place, 1, args);
    if (this.#steps.length === 0) throw mistake(place, "the rule has no pattern. Use the rule's condition option.");
    return this.#next(this.#steps, [...this.#conditions, args[0]]);
  }

  #add(method: string, args: unknown[], step: Omit<Step, 'label' | 'tests'>): Chain {
    const place = this.#place(method);
    if ((this.#steps.at(-1)?.kind ?? 'edge') === step.kind) {
      const needed = step.kind === 'edge' ? 'subject(), vertex() or resource()' : 'out(), in() or either()';
      throw mistake(place, `vertices and edges alternate. Put ${needed} before it.`);
    }
    return this.#next([...this.#steps, { ...step, ...readStep(place, args) }]);
  }

  #amend<Key extends 'name' | 'hops' | 'role'>(place: string, key: Key, value: Step[Key]): Chain {
    const last = this.#steps.at(-1);
    if (!last || (key !== 'name' && last.kind !== 'edge')) {
      throw mistake(place, `it must follow ${key === 'name' ? 'a vertex or ' : ''}an edge.`);
    }
    if (last[key] !== undefined) throw mistake(place, 'it is called twice on one element.');
    return this.#next(this.#steps.with(-1, { ...last, [key]: value }));
  }

  #next(steps: readonly Step[], conditions = this.#conditions): Chain {
    this.#continued = true;
    return new Chain(this.#head, steps, conditions);
  }

  #place(method: string): string {
    return `${this.#head.place}.${method}()`;
  }
}
