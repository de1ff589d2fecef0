import { randomInt } from 'node:crypto';
import { NONE, withRoom } from './int-array.js';

/** Random, so that nobody can prepare ids that all share a bucket. */
const SEED = randomInt(2 ** 31);

function hashOf(text: string): number {
  let hash = SEED;
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return hash;
}

/**
 * Finds slots by a text that several may share. It is a chained hash table in typed arrays,
 * which takes a third of a `Map`'s memory and gives the garbage collector nothing to trace.
 */
export class TextIndex {
  /** Slots are stored plus one, so that zero means none. */
  private buckets = new Int32Array(16);
  /** For each slot: the next slot in its bucket, and its hash. */
  private links: Int32Array = new Int32Array(0);
  private size = 0;
  private readonly textOf: (slot: number) => string | undefined;

  constructor(textOf: (slot: number) => string | undefined) {
    this.textOf = textOf;
  }

  first(text: string): number {
    const hash = hashOf(text);
    return this.seek(this.buckets[hash & (this.buckets.length - 1)]! - 1, hash, text);
  }

  /** Another slot with the text of `slot`. */
  next(slot: number, text: string): number {
    return this.seek(this.links[2 * slot]! - 1, this.links[2 * slot + 1]!, text);
  }

  add(slot: number, text: string): void {
    if (++this.size > this.buckets.length) this.spread();
    this.links = withRoom(this.links, 2 * slot + 2);
    this.links[2 * slot + 1] = hashOf(text);
    this.link(slot);
  }

  /** The slot must be in the index. */
  remove(slot: number): void {
    const { buckets, links } = this;
    const bucket = links[2 * slot + 1]! & (buckets.length - 1);
    this.size--;
    let before = buckets[bucket]! - 1;
    if (before === slot) {
      buckets[bucket] = links[2 * slot]!;
      return;
    }
    while (links[2 * before]! - 1 !== slot) before = links[2 * before]! - 1;
    links[2 * before] = links[2 * slot]!;
  }

  private seek(from: number, hash: number, text: string): number {
    const { links } = this;
    for (let slot = from; slot !== NONE; slot = links[2 * slot]! - 1) {
      if (links[2 * slot + 1] === hash && this.textOf(slot) === text) return slot;
    }
    return NONE;
  }

  private link(slot: number): void {
    const bucket = this.links[2 * slot + 1]! & (this.buckets.length - 1);
    this.links[2 * slot] = this.buckets[bucket]!;
    this.buckets[bucket] = slot + 1;
  }

  private spread(): void {
    const old = this.buckets;
    this.buckets = new Int32Array(old.length * 2);
    for (const head of old) {
      for (let slot = head - 1; slot !== NONE; ) {
        const following = this.links[2 * slot]! - 1;
        this.link(slot);
        slot = following;
      }
    }
  }
}
