import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('../cases', import.meta.url));

export const casesGraphFile = join(folder, 'graph.json');
export const casesGraph = () => JSON.parse(readFileSync(casesGraphFile, 'utf8'));
export const casePolicy = (name) => join(folder, name, 'policy.xml');

/** The pattern cases. They run on `casesGraph` with `idProperty: '_key'`. */
export const cases = readdirSync(folder, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .flatMap(({ name: group }) =>
    readdirSync(join(folder, group))
      .filter((file) => file !== 'policy.xml')
      .map((file) => ({
        name: `${group}/${file}`,
        group,
        policy: casePolicy(group),
        request: join(folder, group, file),
        expected: file.split('.').at(-2),
      })),
  );

/** Other people's test sets, which the `shared` suite reads and the project does not hold. */
export const outsideData = process.env.XACML4G_TEST_DATA ?? fileURLToPath(new URL('../../../shared', import.meta.url));
