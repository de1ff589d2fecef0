/** The types that both adapters export unchanged. */

export type { Authz, ListQuestion, Question, RowQuestion, Rows } from './authz.js';
export type { CacheControl, CacheOptions, CacheStats } from './cache/decision-cache.js';
export type { Params } from './options.js';
export type { Refusal, RefusalReason } from './refusal.js';
export type { DecisionEvent, Verdict } from './verdict.js';
