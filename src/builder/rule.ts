import { node } from '../formats/xml/write.js';
import { kindOf, quote } from '../support/text.js';
import type { Effect } from '../xacml/policy.js';
import { Chain, type RuleHead } from './chain.js';
import type { BeforeVertex, Rule } from './chain-types.js';
import { atMost, fields, inside, mistake, name, oneOf } from './check.js';
import { conditionNode } from './condition.js';
import { DIRECTIVE_OPTIONS, directiveNodes } from './directives.js';
import { patternNodes } from './pattern.js';
import { descriptionNode, TARGET_OPTIONS, targetNode } from './target.js';
import type { RuleOptions } from './types.js';

const PATTERN_OPTIONS = ['requestPath', 'oneEnded'];
const RULE_OPTIONS = [...TARGET_OPTIONS, 'condition', ...DIRECTIVE_OPTIONS, ...PATTERN_OPTIONS];

/** A Permit rule. Its options test the request, and the calls chained to it draw a pattern in the graph. */
export function permit(id: string, options?: RuleOptions): Rule & BeforeVertex;
export function permit(...args: unknown[]): Rule & BeforeVertex {
  return new Chain(ruleHead('Permit', args));
}

/** A Deny rule. Its options test the request, and the calls chained to it draw a pattern in the graph. */
export function deny(id: string, options?: RuleOptions): Rule & BeforeVertex;
export function deny(...args: unknown[]): Rule & BeforeVertex {
  return new Chain(ruleHead('Deny', args));
}

function ruleHead(effect: Effect, args: readonly unknown[]): RuleHead {
  const call = effect.toLowerCase();
  const id = name(`The id of ${call}()`, args[0]);
  const place = `${call}(${quote(id)})`;
  atMost(place, 2, args);
  const options = fields(place, args.length > 1 ? args[1] : {}, RULE_OPTIONS);
  const target = targetNode(place, options);
  const tests = [
    descriptionNode(place, options),
    target.content.length > 0 ? target : undefined,
    'condition' in options
      ? node('Condition', {}, [conditionNode(inside(place, 'condition'), options.condition)])
      : undefined,
  ];
  const directives = directiveNodes([{ place, decision: effect, options }]);
  const attributes = { PatternId: id, ...patternAttributes(place, options) };
  const write: RuleHead['write'] = (steps, conditions) => {
    const idle = steps.length === 0 && PATTERN_OPTIONS.find((option) => option in options);
    if (idle) throw mistake(inside(place, idle), 'the rule has no pattern. Chain one to it, or remove the option.');
    const pattern = steps.length > 0 ? patternNodes(place, attributes, steps, conditions) : [];
    return node('Rule', { RuleId: id, Effect: effect }, [...tests, ...pattern, ...directives]);
  };
  return { place, effect, write };
}

function patternAttributes(
  place: string,
  { requestPath, oneEnded = false }: Record<string, unknown>,
): Record<string, string | undefined> {
  if (typeof oneEnded !== 'boolean') {
    throw mistake(inside(place, 'oneEnded'), `expected true or false, not ${kindOf(oneEnded)}.`);
  }
  return {
    RequestPath:
      requestPath === undefined ? undefined : oneOf(inside(place, 'requestPath'), requestPath, ['contain', 'ignore']),
    OneEnded: oneEnded ? 'true' : undefined,
  };
}
