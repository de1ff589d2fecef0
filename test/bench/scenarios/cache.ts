import { bareGuard } from '../support/middleware.js';
import { race, ratio } from '../support/race.js';
import { table, target } from '../support/report.js';
import { team, teamCases, teamPdp } from '../support/team.js';

const ROUND = 2000;
const world = team();
const pdp = await teamPdp(world);
const distinct = teamCases(world, 100_000);
const repeated = distinct.slice(0, 4 * ROUND);

function contestant(name, cases, options) {
  const { passes, cache } = bareGuard(pdp, options);
  return {
    name,
    cache,
    async run(round) {
      for (let index = round * ROUND; index < (round + 1) * ROUND; index++) {
        const { request, permitted } = cases[index % cases.length];
        if ((await passes(request)) !== permitted) throw new Error(`${name} gave a wrong answer.`);
      }
      return ROUND;
    },
  };
}

const contestants = [
  contestant('Repeated requests, cache off', repeated, { cache: false }),
  contestant('Repeated requests, cache on', repeated, {}),
  contestant('Distinct requests, cache off', distinct, { cache: false }),
  contestant('Distinct requests, cache on', distinct, {}),
];
const results = await race(contestants);
table(
  'The Express guard without HTTP',
  ['Load', 'µs per request', 'Times cache off', 'Hits'],
  results.map((each, index) => {
    const { hits, misses } = contestants[index].cache.stats();
    return [
      each.name,
      each.time,
      ratio(each, results[index & 2]),
      `${Math.round((100 * hits) / (hits + misses || 1))}%`,
    ];
  }),
);
target('a hit is no slower than the decision that it replaces', ratio(results[1], results[0]) <= 1);
