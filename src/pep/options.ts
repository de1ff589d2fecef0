/** What an application tells the middleware. `Request` is Express's `req` or Koa's `ctx`. */

import type { IdentifierInput } from '../graph/identifier.js';
import type { Pdp } from '../pdp/api.js';
import type { RequestAttributes } from '../pdp/attributes.js';
import type { Xacml4gError } from '../support/errors.js';
import type { Obligation } from '../xacml/response.js';
import type { CacheOptions } from './cache/decision-cache.js';
import type { DecisionEvent, Verdict } from './verdict.js';

/** A route's parameters, decoded. A wildcard is one string, slashes included. */
export type Params = Readonly<Record<string, string>>;

/** An identifier as it is read from a request, where it may be absent. */
export type MaybeIdentifier = IdentifierInput | null | undefined;

export type Resolver<Request, Value> = (request: Request, params: Params) => Value | PromiseLike<Value>;

/** Meets an obligation or follows a piece of advice. It fails by throwing, rejecting or returning `false`. */
export type ObligationHook<Request> = (obligation: Obligation, request: Request, verdict: Verdict) => unknown;

/** Only `decide` is needed, so a PDP is easy to wrap or mock. */
export type Decider = Pick<Pdp, 'decide'> & Partial<Pick<Pdp, 'decideAll' | 'listResources' | 'revision' | 'limits'>>;

/** What a route can state. Each option that it leaves out is the middleware's. */
export interface GuardOptions<Request> {
  /** Undefined, null or an empty string means that nobody is signed in. */
  readonly subject?: Resolver<Request, MaybeIdentifier> | undefined;
  /** Default: the HTTP method, with HEAD as GET. */
  readonly action?: string | Resolver<Request, string | undefined> | undefined;
  readonly resource?: Resolver<Request, MaybeIdentifier> | undefined;
  /** The vertices between subject and resource. Without this option, any path will do. */
  readonly path?: Resolver<Request, readonly MaybeIdentifier[] | undefined> | undefined;
  readonly attributes?: Resolver<Request, RequestAttributes | undefined> | undefined;
  /** Lets a request with no subject reach the policy, instead of answering 401. */
  readonly allowAnonymous?: boolean | undefined;
  /** Hooks by `ObligationId`. `'mask'` names the ready one that removes fields from JSON. */
  readonly obligations?: Readonly<Record<string, ObligationHook<Request> | 'mask'>> | undefined;
  /** Hooks by `AdviceId`. */
  readonly advice?: Readonly<Record<string, ObligationHook<Request>>> | undefined;
  /** `false` asks the PDP every time. */
  readonly cache?: boolean | undefined;
  /** ENFORCES NOTHING: every request reaches its handler, and refusals are only reported. */
  readonly reportOnly?: boolean | undefined;
}

/** `authenticated` needs a subject and asks no decision, for a handler that lists or filters. */
export type Guard<Request> = GuardOptions<Request> | 'authenticated';

/** `public` is open to all, and `delegated` is left to the route's own `guard`. */
export type RouteEntry<Request> = Guard<Request> | 'public' | 'delegated';

export interface PepOptions<Request> extends Omit<GuardOptions<Request>, 'subject' | 'cache'> {
  readonly pdp: Decider;
  /** Undefined, null or an empty string means that nobody is signed in. */
  readonly subject: Resolver<Request, MaybeIdentifier>;
  /** Entries such as `'GET /docs/:id'`, by whole path. The first match wins, and a request with none is refused. */
  readonly routes?: Readonly<Record<string, RouteEntry<Request>>> | undefined;
  /** On by default. */
  readonly cache?: boolean | CacheOptions | undefined;
  /** The `WWW-Authenticate` header of a 401, such as `Bearer`. */
  readonly challenge?: string | undefined;
  /** Told of every verdict, for an audit log. It is not awaited, and cannot change the verdict. */
  readonly onDecision?: ((event: DecisionEvent, request: Request) => unknown) | undefined;
  /** Told the causes that clients are not. Without it, the first of each kind is a process warning. */
  readonly onError?: ((error: Xacml4gError, request: Request) => unknown) | undefined;
}
