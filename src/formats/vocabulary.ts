/** What the XML and JSON forms of a message spell alike. */

import { CATEGORY, DEGRADED_STATUS, STATUS } from '../xacml/names.js';
import type { Decision, Degradation, XacmlResult } from '../xacml/response.js';

export const DECISIONS: readonly Decision[] = ['Permit', 'Deny', 'NotApplicable', 'Indeterminate'];

/** The values of a group's `Type`. */
export const GROUP_TYPES = [CATEGORY.vertex, CATEGORY.edge];

export function kindOfType(type: string | undefined): 'vertex' | 'edge' | undefined {
  if (type === undefined) return undefined;
  return type === CATEGORY.edge ? 'edge' : 'vertex';
}

export const REFERENCE_NAME = { policy: 'PolicyIdReference', policySet: 'PolicySetIdReference' } as const;

export const XPATH_REFUSAL = {
  message: 'The data type xpathExpression is not supported.',
  hint: 'There is no XPath here: send the value itself as an attribute.',
};

export function isXPathType(dataType: string | undefined): boolean {
  return dataType === 'xpathExpression' || dataType === 'urn:oasis:names:tc:xacml:3.0:data-type:xpathExpression';
}

/** A minor code of ours that this release does not know still means that the result cannot be trusted. */
export function degradationOf(statusCodes: readonly string[]): Degradation | undefined {
  if (statusCodes.includes(DEGRADED_STATUS.unavailable)) return 'unavailable';
  return statusCodes.some((code) => code.startsWith('xacml4g:1.0:status:')) ? 'unresolved' : undefined;
}

export const CONTRADICTION = {
  message: 'The result is a Permit, yet its status is an error.',
  hint: 'A PDP that failed must answer Indeterminate.',
};

export function contradictsItself({ decision, status, degraded }: XacmlResult): boolean {
  return decision === 'Permit' && status.code !== STATUS.ok && !degraded;
}
