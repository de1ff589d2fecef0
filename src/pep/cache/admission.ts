const MOST_WASTE = 1000;
const SAMPLE = 32;

/** Storing an in-process decision costs more than making it, so a cache that only churns stores just a sample. */
export class Admission {
  /** Evictions that no hit has made up for. */
  private waste = 0;
  private passedOver = 0;

  admits(): boolean {
    if (this.waste < MOST_WASTE) return true;
    this.passedOver = (this.passedOver + 1) % SAMPLE;
    return this.passedOver === 0;
  }

  noteEviction(): void {
    if (this.waste < MOST_WASTE) this.waste++;
  }

  noteHit(): void {
    if (this.waste > 0) this.waste--;
  }

  reset(): void {
    this.waste = 0;
  }
}
