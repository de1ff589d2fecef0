export const figure = (value) =>
  value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 10 || value < 1 ? 2 : 3);

/** Prints a Markdown table. */
export function table(title, header, rows) {
  const line = (cells) => `| ${cells.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)).join(' | ')} |`;
  console.log(['', `## ${title}`, '', line(header), line(header.map(() => '---')), ...rows.map(line)].join('\n'));
}

export function target(text, met) {
  console.log(`\nTarget: ${text}: ${met ? 'met' : 'MISSED'}`);
}

/** Heap and array buffers in use after a collection, in MiB. */
export function memoryInUse() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}
