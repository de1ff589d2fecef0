/** The options of every command that loads policies. */

import { type Command, InvalidArgumentError } from 'commander';
import { createPdp, type LocalPdp } from '../pdp/create-pdp.js';
import type { PdpOptions } from '../pdp/options.js';
import { DEFAULT_LIMITS, type Limits } from '../support/limits.js';
import { didYouMean } from '../support/suggest.js';
import { loadExtensions } from './extensions.js';
import { type GraphCliOptions, openGraph } from './open-graph.js';

export interface PdpCliOptions extends GraphCliOptions {
  readonly policies: readonly string[];
  readonly idProperty?: string | undefined;
  readonly root?: string | undefined;
  readonly limit?: Partial<Limits> | undefined;
  readonly extensions?: string | undefined;
}

export interface OpenPdp {
  readonly pdp: LocalPdp;
  /** Stops the watch, and closes the connection to a database. */
  close(): Promise<void>;
}

const LIMIT_NAMES = Object.keys(DEFAULT_LIMITS);

/** With `optional`, the command finds its policies elsewhere when --policies is absent. */
export function addPdpOptions(command: Command, { optional = false } = {}): Command {
  const policies = command
    .createOption('-p, --policies <path>', 'a policy file, or a folder of .xml files; may be repeated')
    .argParser((path, earlier: string[] = []) => [...earlier, nonEmpty(path)]);
  if (!optional) requirePolicies(command);
  return command
    .addOption(policies)
    .option('-g, --graph <file-or-url>', 'a graph file or snapshot, or a neo4j:// or bolt:// URL', nonEmpty)
    .option('--graph-encoding <name>', 'for a graph file in neither UTF-8 nor UTF-16, such as windows-1252')
    .option('--graph-timeout <ms>', 'the longest wait for one Neo4j query (default: 2000)', wholeNumber)
    .option('--graph-subset <name>', 'read the subset of this name that an import wrote into Neo4j', nonEmpty)
    .option('--graph-max-age <ms>', 'refuse decisions once that subset is older than this', wholeNumber)
    .option('--id-property <name>', 'the property that identifies vertices and edges (default: id)', nonEmpty)
    .option('--root <id>', 'the policy or policy set to start from', nonEmpty)
    .option('--extensions <module>', 'a JavaScript module that exports "providers" and "functions"', nonEmpty)
    .option('--limit <name=number>', `change one of ${LIMIT_NAMES.join(', ')}; may be repeated`, addLimit);
}

/** Commander checks mandatory options before unknown ones, which would hide that --policies is misspelt. */
export function requirePolicies(command: Command): void {
  command.hook('preAction', () => {
    if (!command.opts().policies) command.error("error: required option '-p, --policies <path>' not specified");
  });
}

/** What `createPdp` takes, apart from the graph. */
export async function policyOptionsOf(options: PdpCliOptions): Promise<PdpOptions> {
  const { policies, idProperty, root, limit: limits, extensions } = options;
  return { policies, idProperty, root, limits, ...(extensions !== undefined && (await loadExtensions(extensions))) };
}

/** `extra` is added to the options of `createPdp`, as in `{ watch: true }`. A graph in it replaces --graph. */
export async function openPdp(options: PdpCliOptions, extra: Partial<PdpOptions> = {}): Promise<OpenPdp> {
  const policyOptions = await policyOptionsOf(options);
  const { graph, close } = await openGraph(extra.graph ? {} : options);
  try {
    const pdp = await createPdp({ ...policyOptions, graph, ...extra });
    return {
      pdp,
      close() {
        pdp.close();
        return close();
      },
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** An unset shell variable arrives as an empty value. */
export function nonEmpty(text: string): string {
  if (text === '') throw new InvalidArgumentError('It is empty.');
  return text;
}

function wholeNumber(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number above 0, in digits only.');
}

function addLimit(text: string, earlier: Partial<Limits> = {}): Partial<Limits> {
  const [name = '', ...value] = text.split('=');
  if (LIMIT_NAMES.includes(name)) return { ...earlier, [name]: wholeNumber(value.join('=')) };
  throw new InvalidArgumentError(didYouMean(name, LIMIT_NAMES) ?? `The limits are ${LIMIT_NAMES.join(', ')}.`);
}
