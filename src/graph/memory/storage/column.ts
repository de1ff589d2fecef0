const PAGE_BITS = 8;
const PAGE_SIZE = 1 << PAGE_BITS;

/** One value for each slot, in pages, so that a rare property costs little and growth never copies. */
export class Column<Value> {
  private readonly pages: ((Value | undefined)[] | undefined)[] = [];
  /** How many slots have a value. */
  size = 0;

  get(slot: number): Value | undefined {
    return this.pages[slot >> PAGE_BITS]?.[slot & (PAGE_SIZE - 1)];
  }

  set(slot: number, value: Value | undefined): void {
    let page = this.pages[slot >> PAGE_BITS];
    if (page === undefined) {
      if (value === undefined) return;
      page = new Array(PAGE_SIZE).fill(undefined);
      this.pages[slot >> PAGE_BITS] = page;
    }
    const index = slot & (PAGE_SIZE - 1);
    this.size += Number(value !== undefined) - Number(page[index] !== undefined);
    page[index] = value;
  }
}
