import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { PdpOptions } from '../pdp/options.js';
import { messageOf } from '../support/errors.js';
import { isRecord } from '../support/options.js';
import { didYouMean } from '../support/suggest.js';
import { quote } from '../support/text.js';
import { mistaken } from './mistaken.js';

type Extensions = Pick<PdpOptions, 'providers' | 'functions'>;

const NAMES = ['providers', 'functions'];

/** Runs the user's module. Its lists may be named exports, or members of its default export, as in CommonJS. */
export async function loadExtensions(path: string): Promise<Extensions> {
  const fault = (predicate: string): Error => mistaken(`The extensions module ${quote(path)} ${predicate}`);
  const loaded: Record<string, unknown> = await import(pathToFileURL(resolve(path)).href).catch((error: unknown) =>
    Promise.reject(fault(`cannot be loaded: ${messageOf(error)}`)),
  );
  const exported = { ...(isRecord(loaded.default) && loaded.default), ...loaded };
  // A provider that is silently left out could make a Deny rule lapse.
  const absent = NAMES.filter((name) => exported[name] === undefined);
  for (const name of Object.keys(exported)) {
    const hint = NAMES.includes(name) ? undefined : didYouMean(name, absent);
    if (hint) throw fault(`exports ${quote(name)}. ${hint}`);
  }
  if (absent.length === NAMES.length) throw fault('exports neither "providers" nor "functions".');
  return { providers: exported.providers, functions: exported.functions } as Extensions;
}
