import type { Xacml4gError } from '../support/errors.js';
import {
  checkOptions,
  invalidOption,
  isPlainObject,
  isRecord,
  type OptionRule,
  option,
  required,
} from '../support/options.js';

export const OWNER = 'xacml4g';

const isFunction = option.function.accepts;

function hooksBy(expected: string, accepts: (hook: unknown) => boolean): OptionRule {
  return { expected, accepts: (value) => isPlainObject(value) && Object.values(value).every(accepts) };
}

const GUARD_RULES = {
  subject: option.function,
  action: {
    expected: 'a non-empty string or a function',
    accepts: (value) => option.text.accepts(value) || isFunction(value),
  },
  resource: option.function,
  path: option.function,
  attributes: option.function,
  allowAnonymous: option.boolean,
  obligations: hooksBy('an object of functions or "mask", by id', (hook) => isFunction(hook) || hook === 'mask'),
  advice: hooksBy('an object of functions, by id', isFunction),
  cache: option.boolean,
  reportOnly: option.boolean,
} satisfies Record<string, OptionRule>;

export function checkGuardOptions(owner: string, options: unknown): void {
  checkOptions(owner, options, GUARD_RULES);
}

export function wrongFramework(framework: string, otherEntry: string): Xacml4gError {
  return invalidOption(OWNER, `this middleware is for ${framework}. Import it from "xacml4g/${otherEntry}" instead.`);
}

export function checkPepOptions(options: unknown): void {
  if (isRecord(options) && 'res' in options && 'headers' in options) {
    throw invalidOption(OWNER, 'it was given a request. Call it with options: app.use(xacml4g({ pdp, subject })).');
  }
  checkOptions(OWNER, options, {
    pdp: required({
      expected: 'a PDP, as from createPdp or createRemotePdp',
      accepts: (value) => isRecord(value) && isFunction(value.decide),
    }),
    ...GUARD_RULES,
    subject: required(option.function),
    routes: {
      expected: 'an object with at least one entry, such as "GET /docs/:id"',
      accepts: (value) => isPlainObject(value) && Object.keys(value).length > 0,
    },
    cache: {
      expected: 'true, false or an object of options',
      accepts: (value) => typeof value === 'boolean' || isPlainObject(value),
    },
    challenge: {
      expected: 'a header value, such as "Bearer"',
      accepts: (value) => typeof value === 'string' && /^[!-~][ -~]*$/.test(value),
    },
    onRefusal: option.function,
    onDecision: option.function,
    onError: option.function,
  });
}
