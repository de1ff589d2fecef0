/** Stands for a revision that is not known. No result of it is ever reused. */
export const UNKNOWN_REVISION = '';

/** Follows the server's revision. Revisions have no order, and replies may overtake each other. */
export class Revisions {
  #current = UNKNOWN_REVISION;
  #changes = 0;

  get current(): string {
    return this.#current;
  }

  /** Call this before sending, and its result with the reply's revision. That says whether the revision is current. */
  expect(): (revision: string) => boolean {
    const changes = this.#changes;
    const before = this.#current;
    return (revision) => {
      if (changes === this.#changes) this.#become(revision);
      // The revision changed while this call was out. A reply of the one before is only late. A third one
      // may be older or newer than the current, so neither is trusted until a later call settles it.
      else if (revision !== before && revision !== this.#current) this.#become(UNKNOWN_REVISION);
      return revision === this.#current;
    };
  }

  #become(revision: string): void {
    if (revision === this.#current) return;
    this.#current = revision;
    this.#changes++;
  }
}
