/** What users of the builder write. */

import type { Reference } from './ref.js';

/** A literal, which `typed()` can give a data type that JavaScript lacks, or a reference to a value. */
export type Value =
  string | number | bigint | boolean | Date | { readonly dataType: string; readonly text: string } | Reference;

export type OneOrMore<Item> = Item | readonly Item[];

/** All that are given must hold. A list means "any of these", and for `notEqual` "none of these". */
export interface Comparisons {
  readonly equal?: OneOrMore<Value>;
  /** False when the value is missing. */
  readonly notEqual?: OneOrMore<Value>;
  readonly gt?: OneOrMore<Value>;
  readonly gte?: OneOrMore<Value>;
  readonly lt?: OneOrMore<Value>;
  readonly lte?: OneOrMore<Value>;
  readonly equalIgnoreCase?: OneOrMore<string | Reference>;
  readonly contains?: OneOrMore<string | Reference>;
  readonly startsWith?: OneOrMore<string | Reference>;
  readonly endsWith?: OneOrMore<string | Reference>;
  /** A regular expression in XPath's dialect. It matches anywhere unless it has `^` and `$`. */
  readonly matches?: OneOrMore<string>;
}

/** Tests by property or attribute name, which must all hold: `{ kind: ['a', 'b'], level: { gte: 3 } }`. */
export type Filter = Readonly<Record<string, OneOrMore<Value> | Comparisons>>;

export type CategoryName = 'subject' | 'resource' | 'action' | 'environment';

/** Tests of the request's attributes, laid out as the `attributes` of `pdp.decide` are. */
export type AttributeFilters = { readonly [category in CategoryName]?: Filter };

/** Tests of the request's attributes. All that are given must hold. */
export interface Condition extends AttributeFilters {
  readonly and?: readonly Condition[];
  readonly or?: readonly Condition[];
  /** True when the condition inside is false, as it is when its attribute is missing. */
  readonly not?: Condition;
}

/** Tests of a pattern's elements: `subject`, `resource`, and those named with `as`. All must hold. */
export interface PatternCondition {
  readonly and?: readonly PatternCondition[];
  readonly or?: readonly PatternCondition[];
  /** Tests of the request's attributes, to stand beside those of elements in an `or`. */
  readonly attributes?: AttributeFilters;
  readonly [element: string]: Filter | AttributeFilters | readonly PatternCondition[] | undefined;
}

/** Which requests a rule, policy or policy set is about. With none of these, it is about every request. */
export interface TargetOptions {
  readonly description?: string;
  readonly action?: OneOrMore<string>;
  /** Values of the PDP's `idProperty`. */
  readonly subjectId?: OneOrMore<string | number | bigint>;
  readonly resourceId?: OneOrMore<string | number | bigint>;
  /** Compares the request's attributes with literals. */
  readonly target?: AttributeFilters;
}

/** Each is keyed by its id, and holds its values by attribute id. */
export interface Directives {
  readonly obligations?: Readonly<Record<string, Readonly<Record<string, OneOrMore<Value>>>>>;
  readonly advice?: Readonly<Record<string, Readonly<Record<string, OneOrMore<Value>>>>>;
}

export interface RuleOptions extends TargetOptions, Directives {
  readonly condition?: Condition;
  /** Whether a match must contain the path that the request names. Default: `contain` to permit, `ignore` to deny. */
  readonly requestPath?: 'contain' | 'ignore';
  /** Confirms that a Permit's pattern is meant to have only a subject, or only a resource. */
  readonly oneEnded?: boolean;
}

type Algorithm =
  `${'' | 'ordered-'}${'deny' | 'permit'}-overrides` | 'first-applicable' | 'deny-unless-permit' | 'permit-unless-deny';

interface CombinerOptions extends TargetOptions {
  /** Default `1.0`. */
  readonly version?: string;
  readonly onPermit?: Directives;
  readonly onDeny?: Directives;
}

export interface PolicyOptions extends CombinerOptions {
  /** Default `deny-overrides`. */
  readonly combine?: Algorithm;
  /** The part of the graph that the policy sees. Default: all of it. */
  readonly meta?: { readonly labels: readonly string[]; readonly types: readonly string[] };
}

export interface PolicySetOptions extends CombinerOptions {
  /** Default `deny-overrides`. */
  readonly combine?: Algorithm | 'only-one-applicable';
}

/** `createPdp` takes it as `policies`, and `policySet` as a member. */
export interface BuiltPolicy {
  /** A whole XACML4G document. */
  readonly xml: string;
  /** What load errors call it. Their lines and columns are those of `xml`. */
  readonly name: string;
}

/** A policy or policy set that the PDP loads from elsewhere. `version` may have wildcards, as in `1.*`. */
export type PolicyLink = ({ readonly policyId: string } | { readonly policySetId: string }) & {
  readonly version?: string;
};
