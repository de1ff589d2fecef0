import { Command, Option } from 'commander';
import { type Format, formatResponse } from '../../formats/index.js';
import { EXIT } from '../exit-codes.js';
import { addPdpOptions, openPdp, type PdpCliOptions } from '../pdp-options.js';
import { readRequest } from '../read-request.js';

const HELP = `
Examples:
  xacml4g decide --policies policies/ --graph graph.json request.xml
  xacml4g decide --policies policies/ --graph neo4j://127.0.0.1:7687 < request.json

The exit code is 0 whatever the decision, and 3 when the graph or a provider was unavailable.
Neo4j's credentials come from NEO4J_USERNAME and NEO4J_PASSWORD, and its database from NEO4J_DATABASE.`;

export function decideCommand(): Command {
  return addPdpOptions(new Command('decide'))
    .summary('answer a XACML request')
    .description('Answer a XACML request, in XML or in the JSON Profile, and print the response.')
    .argument('[request]', 'the request file (default: standard input)')
    .addOption(new Option('--format <format>', "of the response (default: the request's)").choices(['xml', 'json']))
    .addHelpText('after', HELP)
    .action(decide);
}

async function decide(path: string | undefined, options: PdpCliOptions & { format?: Format }): Promise<void> {
  const { request, format } = await readRequest(path, options.limit);
  const { pdp, close } = await openPdp(options);
  try {
    const response = await pdp.evaluate(request);
    process.stdout.write(`${formatResponse(response, options.format ?? format).trimEnd()}\n`);
    if (response.results.some(({ degraded }) => degraded === 'unavailable')) process.exitCode = EXIT.unavailable;
  } finally {
    await close();
  }
}
