/** The paper's Figure 4: one policy, and requests that name paths of one to five edges. */

import { writeFileSync } from 'node:fs';
import { seededRandom } from '../../../examples/team-api/team-graph.js';
import { plot } from '../support/plot.js';
import { deciding, race, ratio } from '../support/race.js';
import { table, target } from '../support/report.js';
import { ACTION, asIfParsed, groupInto, paperPolicy, shuffled, team, teamPdp } from '../support/team.js';

/** As many as the graph has distinct permits of length 1 for. */
const COUNT = 4000;
const world = team();
const random = seededRandom(4);
const pick = (items) => items[random(items.length)];

const neighbours = new Map();
for (const [a, b] of [...world.links.holds, ...world.links.related]) {
  groupInto(neighbours, a, b);
  groupInto(neighbours, b, a);
}

/** A refusal names a real path but for its last edge, so that all of it has to be looked at. */
function casesOf(length) {
  const cases = new Map();
  while (cases.size < COUNT) {
    const stops = [...pick(world.links.access)];
    while (stops.length <= length) stops.push(pick([...(neighbours.get(stops.at(-1)) ?? stops)]));
    const permitted = cases.size % 2 === 0;
    if (!permitted) stops[length] = pick(world.documents);
    if (new Set(stops).size < stops.length) continue;
    if (!permitted && neighbours.get(stops[length - 1])?.has(stops[length])) continue;
    const request = { subject: stops[0], action: ACTION, resource: stops[length], path: stops.slice(1, -1) };
    cases.set(stops.join(), { request, permitted });
  }
  return asIfParsed(shuffled([...cases.values()], random));
}

const xml = paperPolicy
  .replace('MaxLength="2"', 'MinLength="0" MaxLength="4"')
  .replace(/Label="dataObjects" (Category="[^"]*resource")/, '$1');
const pdp = await teamPdp(world, { xml });
const results = await race([1, 2, 3, 4, 5].map((length) => deciding(String(length), casesOf(length), COUNT, pdp)));
table(
  'Named paths',
  ['Length', 'µs per decision', 'Times length 1'],
  results.map((each) => [each.name, each.time, ratio(each, results[0])]),
);
target('length 5 costs at most twice length 1', ratio(results[4], results[0]) <= 2);
writeFileSync(
  new URL('../../../docs/path-length.svg', import.meta.url),
  plot({
    values: results.map(({ time }) => time),
    limit: { value: 2 * results[0].time, label: 'twice length 1' },
    xTitle: 'Edges in the named path',
    yTitle: 'µs per decision',
  }),
);
