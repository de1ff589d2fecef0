/** Tests in the standard's typed functions. */

import { node, type XmlNode } from '../formats/xml/write.js';
import { quote } from '../support/text.js';
import { shortName } from '../xacml/functions/function.js';
import { STANDARD_FUNCTIONS } from '../xacml/functions/index.js';
import { ATTRIBUTE, TYPE } from '../xacml/names.js';
import { mistake } from './check.js';
import { OPERATORS, type Test } from './filter.js';
import { Reference } from './ref.js';
import { type Literal, literalNode, type Operand } from './values.js';

let idsByName: Map<string, string> | undefined;

/** The identifier of the standard's function `<type>-<suffix>`, in its latest version. */
export function functionFor(place: string, dataType: string, suffix: string): string {
  idsByName ??= new Map([...STANDARD_FUNCTIONS.keys()].sort().map((id) => [shortName(id), id]));
  const id = idsByName.get(`${shortName(dataType)}-${suffix}`);
  if (id === undefined) throw mistake(place, `values of type ${quote(shortName(dataType))} cannot be compared so.`);
  return id;
}

/**
 * XACML keeps a request's integers and doubles apart, so a number is tested as both. Otherwise a Deny rule
 * for `gt: 1000` would miss 1000.5.
 */
export function readingsOf({ id, operator }: Test, value: Operand): Operand[] {
  if (value instanceof Reference || value.number === undefined) return [value];
  const number = Number(value.number);
  const isWhole = value.dataType === TYPE.integer;
  if (isWhole && !(Number.isFinite(number) && String(BigInt(number)) === value.text)) return [value];
  const double = { dataType: TYPE.double, text: String(number) };
  // From the graph, every number is a double.
  if (id.startsWith(ATTRIBUTE.propertyPrefix)) return [double];
  if (isWhole) return [value, double];
  if (OPERATORS[operator].standard === 'equal') return [double];
  const rounded = operator === 'gt' || operator === 'lte' ? Math.floor(number) : Math.ceil(number);
  return [{ dataType: TYPE.integer, text: String(rounded) }, double];
}

export function anyOfNode(test: Test, values: readonly Literal[], designator: (dataType: string) => XmlNode): XmlNode {
  const allOfs = values.map((value) => {
    const MatchId = functionFor(test.place, value.dataType, OPERATORS[test.operator].standard);
    return node('AllOf', {}, [node('Match', { MatchId }, [literalNode(value), designator(value.dataType)])]);
  });
  return node('AnyOf', {}, allOfs);
}

/** Whether a `Match` can say it. */
export function isMatchable<Kind extends Test>(test: Kind): test is Kind & { values: readonly Literal[] } {
  return test.operator !== 'notEqual' && !test.values.some((value) => value instanceof Reference);
}
