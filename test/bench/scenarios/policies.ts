import { deciding, race, ratio } from '../support/race.js';
import { table, target } from '../support/report.js';
import { ACTION, asIfParsed, paperPolicy, team, teamCases, teamPdp } from '../support/team.js';

const ROUND = 2000;
const world = team();
const cases = teamCases(world, 50 * ROUND);

/** Each policy has its own action, and the requests spread over the first `asked` of them. */
async function contestant(count, asked) {
  const policies = Array.from({ length: count }, (_, index) => ({
    xml: paperPolicy.replace(ACTION, `action-${index}`).replace('PolicyId="', `PolicyId="${index}-`),
  }));
  const spread = cases.map(({ request, permitted }, index) => ({
    request: { ...request, action: `action-${count - 1 - (index % asked)}` },
    permitted,
  }));
  return deciding(`${count}, of which ${asked} in use`, asIfParsed(spread), ROUND, await teamPdp(world, policies));
}

const results = await race([await contestant(1, 1), await contestant(1000, 1), await contestant(1000, 1000)]);
table(
  'Policies with distinct targets',
  ['Policies', 'µs per decision', 'Times one policy'],
  results.map((each) => [each.name, each.time, ratio(each, results[0])]),
);
target(
  '1,000 policies cost at most 1.5 times one',
  results.every((each) => ratio(each, results[0]) <= 1.5),
);
