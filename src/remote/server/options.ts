import type { Pdp } from '../../pdp/api.js';
import { checkOptions, isRecord, type OptionRule, option, required } from '../../support/options.js';
import { type AuthzenOptions, checkAuthzenOptions } from '../authzen/entities.js';
import { httpUrl, TOKEN } from '../protocol.js';
import type { LogEntry } from './log.js';

export const DEFAULT_BODY_TIMEOUT_MS = 3000;

export interface PdpHandlerOptions {
  readonly pdp: Pdp;
  /** With it, whatever reveals a decision or a metric answers 401 to a request that lacks this bearer token. */
  readonly token?: string | undefined;
  /** The path under which the routes stand, such as `/authz`. One that Express mounts under is not repeated here. */
  readonly prefix?: string | undefined;
  /** The address by which callers reach the routes, for discovery. By default it is told from each request. */
  readonly publicUrl?: string | undefined;
  /** The time that a caller has to send a body. Default 3,000. */
  readonly bodyTimeoutMs?: number | undefined;
  /** `GET /ready` answers 503 when this throws or returns false. */
  readonly ready?: (() => unknown) | undefined;
  /** Is given each decision, listing, refused request and reload. */
  readonly log?: ((entry: LogEntry) => void) | undefined;
  readonly authzen?: AuthzenOptions | undefined;
}

const RULES: Readonly<Record<keyof PdpHandlerOptions, OptionRule>> = {
  pdp: required({
    expected: 'a PDP, as from createPdp',
    accepts: (value) => isRecord(value) && typeof value.evaluate === 'function' && isRecord(value.limits),
  }),
  token: TOKEN,
  prefix: {
    expected: 'a path such as /authz, with no slash at its end',
    accepts: (value) => typeof value === 'string' && /^(\/[\w.~-]+)+$/.test(value),
  },
  publicUrl: {
    expected: 'an http:// or https:// address with no credentials, query or fragment',
    accepts: (value) => typeof value === 'string' && httpUrl(value) !== undefined && !/[?#]/.test(value),
  },
  bodyTimeoutMs: option.milliseconds,
  ready: option.function,
  log: option.function,
  authzen: option.object,
};

export function checkHandlerOptions(
  owner: string,
  options: PdpHandlerOptions,
  more: Readonly<Record<string, OptionRule>> = {},
): void {
  checkOptions(owner, options, { ...RULES, ...more });
  if (options.authzen) checkAuthzenOptions(owner, options.authzen);
}
