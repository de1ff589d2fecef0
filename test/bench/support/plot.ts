import { figure } from './report.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [560, 300, 60, 30, 24, 50];

/** A line through `values` at x = 1, 2, ..., and a dashed line at `limit.value`, as SVG. */
export function plot({ values, limit, xTitle, yTitle }) {
  const step = Math.max(...values, limit.value) > 4 ? 1 : 0.5;
  const top = Math.ceil((1.1 * Math.max(...values, limit.value)) / step) * step;
  const x = (index) => LEFT + ((index + 0.5) * (WIDTH - LEFT - RIGHT)) / values.length;
  const y = (value) => Math.round(HEIGHT - BOTTOM - (value / top) * (HEIGHT - TOP - BOTTOM));
  const text = (left, down, content, more = 'text-anchor="middle"') =>
    `<text x="${left}" y="${down}" ${more}>${content}</text>`;
  const level = (value, style) => `<path d="M${LEFT} ${y(value)}H${WIDTH - RIGHT}" ${style}/>`;
  const ticks = Array.from({ length: top / step + 1 }, (_, index) => index * step);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    ...ticks.map((tick) => level(tick, 'stroke="#ddd"') + text(LEFT - 8, y(tick) + 4, tick, 'text-anchor="end"')),
    level(limit.value, 'stroke="#b44" stroke-dasharray="6 4"'),
    text(LEFT + 6, y(limit.value) - 6, limit.label, 'fill="#b44"'),
    `<polyline points="${values.map((value, index) => `${x(index)},${y(value)}`).join(' ')}" fill="none" stroke="#26a" stroke-width="2"/>`,
    ...values.flatMap((value, index) => [
      `<circle cx="${x(index)}" cy="${y(value)}" r="4" fill="#26a"/>`,
      text(x(index), y(value) + 20, figure(value)),
      text(x(index), HEIGHT - BOTTOM + 18, index + 1),
    ]),
    text((LEFT + WIDTH - RIGHT) / 2, HEIGHT - 10, xTitle),
    text(-(TOP + HEIGHT - BOTTOM) / 2, 16, yTitle, 'text-anchor="middle" transform="rotate(-90)"'),
    '</svg>\n',
  ].join('\n');
}
