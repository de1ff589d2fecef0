/** Policies in TypeScript. The builder writes XACML4G XML, which the PDP reads and checks like any other. */

export type { Rule } from './chain-types.js';
export { policy, policySet } from './policy.js';
export { ref } from './ref.js';
export { deny, permit } from './rule.js';
export type { BuiltPolicy } from './types.js';
