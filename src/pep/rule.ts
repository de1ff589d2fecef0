import { invalidOption } from '../support/options.js';
import { didYouMean } from '../support/suggest.js';
import { quote } from '../support/text.js';
import { warn } from '../support/warn.js';
import { checkGuardOptions } from './check-options.js';
import { MASK_OBLIGATION } from './mask/fields.js';
import type { GuardOptions, ObligationHook, PepOptions, Resolver, RouteEntry } from './options.js';

const FIELDS = ['subject', 'action', 'resource', 'path', 'attributes'] as const;

export interface Step<Request> {
  readonly field: (typeof FIELDS)[number];
  readonly resolve: Resolver<Request, unknown>;
}

/** How one route is guarded: its options, filled in from the middleware's. */
export interface Rule<Request> {
  /** What a request needs: nothing, a subject, or a Permit. */
  readonly needs: 'nothing' | 'subject' | 'permit';
  readonly route: string | undefined;
  /** The subject comes first, so that nothing else is resolved for a stranger. */
  readonly steps: readonly Step<Request>[];
  readonly allowAnonymous: boolean;
  readonly obligations: ReadonlyMap<string, ObligationHook<Request> | 'mask'>;
  readonly advice: ReadonlyMap<string, ObligationHook<Request>>;
  readonly cache: boolean;
  readonly reportOnly: boolean;
}

export function compileRule<Request>(
  owner: string,
  shared: PepOptions<Request>,
  entry: RouteEntry<Request>,
  route?: string,
): Rule<Request> {
  const own: GuardOptions<Request> = typeof entry === 'string' ? {} : entry;
  const words = route === undefined ? ['authenticated'] : ['public', 'delegated', 'authenticated'];
  if (typeof entry === 'string' && !words.includes(entry)) {
    const hint = didYouMean(entry, words) ?? `Give an object of options, or ${words.map(quote).join(' or ')}.`;
    throw invalidOption(owner, `${quote(entry)} is no way to guard a route. ${hint}`);
  }
  checkGuardOptions(owner, own);
  if (own.cache && shared.cache === false) throw invalidOption(owner, 'the middleware has no cache to switch on.');
  if (own.reportOnly && !shared.reportOnly) warnOfReportOnly(owner);

  const needs = typeof entry !== 'string' ? 'permit' : entry === 'authenticated' ? 'subject' : 'nothing';
  return {
    needs,
    route,
    steps: FIELDS.flatMap((field) => {
      const given = own[field] ?? shared[field];
      // Without a decision of its own, a route resolves only what its handler's questions carry.
      if (given === undefined || (needs !== 'permit' && field !== 'subject' && field !== 'attributes')) return [];
      return { field, resolve: typeof given === 'string' ? () => given : given };
    }),
    allowAnonymous: needs !== 'subject' && (own.allowAnonymous ?? shared.allowAnonymous ?? false),
    obligations: new Map(
      Object.entries({ [MASK_OBLIGATION]: 'mask' as const, ...shared.obligations, ...own.obligations }),
    ),
    advice: new Map(Object.entries({ ...shared.advice, ...own.advice })),
    cache: own.cache ?? shared.cache !== false,
    reportOnly: own.reportOnly ?? shared.reportOnly ?? false,
  };
}

export function warnOfReportOnly(owner: string): void {
  warn(
    `${owner} is in REPORT-ONLY mode: AUTHORIZATION IS NOT ENFORCED. Refused requests reach their handlers.`,
    'XACML4G_REPORT_ONLY',
  );
}
