import { Command, Option } from 'commander';
import { parseJson } from '../../formats/json/parse.js';
import { edge, type IdentifierInput, vertex } from '../../graph/identifier.js';
import type { DecisionRequest } from '../../pdp/api.js';
import { EXPLANATION_FORMATS, type ExplanationFormat, formatExplanation } from '../../pdp/explain/format.js';
import { attributesFromJson } from '../attributes.js';
import { EXIT } from '../exit-codes.js';
import { mistaken } from '../mistaken.js';
import { addPdpOptions, openPdp, type PdpCliOptions } from '../pdp-options.js';
import { readRequest } from '../read-request.js';

interface ExplainOptions extends PdpCliOptions {
  readonly format: ExplanationFormat;
  readonly subject?: string;
  readonly subjectLabel?: string;
  readonly action?: string;
  readonly resource?: string;
  readonly resourceLabel?: string;
  readonly resourceType?: string;
  readonly via?: readonly string[];
  readonly adjacent?: boolean;
  readonly attributes?: string;
}

const HELP = `
Examples:
  xacml4g explain -p policies/ -g graph.json --subject ann --action read --resource report
  xacml4g explain -p policies/ -g graph.json --format mermaid request.xml

The exit code is 0 whatever the decision, and 3 when the graph or a provider was unavailable.`;

export function explainCommand(): Command {
  return addPdpOptions(new Command('explain'))
    .summary('say why a request is permitted or refused')
    .description(
      'Decide one request, and show the deciding rule and the path that matched, or how far each pattern got and what stopped it.',
    )
    .argument('[request]', 'a XACML request file (default: the options below, or else standard input)')
    .addOption(new Option('--format <format>', 'how to write it').choices(EXPLANATION_FORMATS).default('text'))
    .optionsGroup('The request, in place of a file:')
    .option('--subject <id>', "the subject's id")
    .option('--subject-label <label>', 'a label of the subject')
    .option('--action <name>', 'the action')
    .option('--resource <id>', "the resource's id")
    .option('--resource-label <label>', 'a label of the resource, which is a vertex')
    .addOption(
      new Option('--resource-type <type>', 'the type of the resource, which is an edge').conflicts('resourceLabel'),
    )
    .option('--via <id>', 'a vertex of the named path; may be repeated', (id, ids: string[] = []) => [...ids, id])
    .addOption(new Option('--adjacent', 'name the empty path: subject and resource are neighbours').conflicts('via'))
    .option('--attributes <json>', 'as in {"subject":{"role":"admin"}}')
    .addHelpText('after', HELP)
    .action(explain);
}

async function explain(path: string | undefined, options: ExplainOptions): Promise<void> {
  const spelt = requestOf(options);
  if (spelt && path !== undefined) throw mistaken('Give the request as a file or in options, not both.');
  const request = spelt ?? (await readRequest(path, options.limit)).request;
  const { pdp, close } = await openPdp(options);
  try {
    const explanation = await pdp.explain(request);
    process.stdout.write(`${formatExplanation(explanation, options.format)}\n`);
    if (explanation.degraded === 'unavailable') process.exitCode = EXIT.unavailable;
  } finally {
    await close();
  }
}

function requestOf(options: ExplainOptions): DecisionRequest | undefined {
  const { subject, subjectLabel, action, resource, resourceLabel, resourceType, via, adjacent, attributes } = options;
  const request = {
    subject: identifierOf(subject, subjectLabel),
    action,
    resource: resourceType === undefined ? identifierOf(resource, resourceLabel) : edge(resourceType, resource),
    path: adjacent ? [] : via,
    attributes:
      attributes === undefined ? undefined : attributesFromJson(parseJson(attributes, { file: '--attributes' })),
  };
  return Object.values(request).some((field) => field !== undefined) ? request : undefined;
}

function identifierOf(id: string | undefined, label: string | undefined): IdentifierInput | undefined {
  return label === undefined ? id : vertex(label, id);
}
