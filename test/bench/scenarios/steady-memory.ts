import { bareGuard } from '../support/middleware.js';
import { memoryInUse, table, target } from '../support/report.js';
import { permittedDocuments, team, teamPdp } from '../support/team.js';

const STAGE = 200_000;
/** In a function, so that the graph's source data is garbage before the first reading. */
async function setUp() {
  const world = team();
  const { passes } = bareGuard(await teamPdp(world));
  return { users: world.users, documents: world.documents, permitted: permittedDocuments(world), passes };
}
const { users, documents, permitted, passes } = await setUp();

const rows = [];
for (let index = 0; index < 6 * STAGE; index++) {
  const subject = users[index % users.length];
  const resource = documents[Math.floor(index / users.length)];
  if ((await passes({ subject, resource })) !== (permitted.get(subject)?.has(resource) ?? false)) {
    throw new Error(`A wrong answer for ${subject} and ${resource}.`);
  }
  if ((index + 1) % STAGE === 0) rows.push([index + 1, memoryInUse().toFixed(1)]);
}
table('Distinct requests through the middleware, cache on', ['Requests', 'MiB in use'], rows);
target(
  'memory stays within 2% over a million requests',
  rows.at(-1)[1] <= 1.02 * Math.min(...rows.map(([, used]) => used)),
);
