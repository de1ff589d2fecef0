/** Attribute values in the JSON Profile, both ways. */

import { didYouMean } from '../../support/suggest.js';
import { quote } from '../../support/text.js';
import { TYPE } from '../../xacml/names.js';
import type { AttributeValue } from '../../xacml/request.js';
import { isXPathType, XPATH_REFUSAL } from '../vocabulary.js';
import { describe, type Members } from './members.js';
import { JsonNumber, NUMBER_GRAMMAR } from './number.js';

const SHORT_TYPES = new Map<string, string>(Object.entries(TYPE));
const INTEGER = /^-?(?:0|[1-9]\d*)$/;
const NUMBER = new RegExp(`^${NUMBER_GRAMMAR}$`);

export function readDataType(owner: Members): string | undefined {
  const written = owner.token('DataType');
  if (isXPathType(written)) owner.fail(XPATH_REFUSAL.message, XPATH_REFUSAL.hint);
  if (written === undefined || written.includes(':')) return written;
  return (
    SHORT_TYPES.get(written) ??
    owner.fail(
      `There is no DataType ${quote(written)}.`,
      didYouMean(written, SHORT_TYPES.keys()) ?? `Give a URI, or one of ${Object.keys(TYPE).join(', ')}.`,
    )
  );
}

/** The `Value` of an attribute or assignment, of its `DataType` or else the inferred one. */
export function readValues(owner: Members): AttributeValue[] {
  const stated = readDataType(owner);
  if (owner.get('Value') === undefined) owner.missing('Value');
  const values = owner.list('Value').map((item) => readValue(owner, item));
  const dataType = stated ?? commonType(new Set(values.map((value) => value.dataType)));
  return values.map(({ text }) => ({ dataType, text }));
}

function readValue(owner: Members, item: unknown): AttributeValue {
  if (typeof item === 'string') return { dataType: TYPE.string, text: item };
  if (typeof item === 'boolean') return { dataType: TYPE.boolean, text: String(item) };
  if (item instanceof JsonNumber)
    return { dataType: INTEGER.test(item.text) ? TYPE.integer : TYPE.double, text: item.text };
  return owner.fail(
    `Value holds ${describe(item)}, which no data type fits.`,
    'Give a string, number or boolean, or an array of those.',
  );
}

/** The profile reads integers among doubles as doubles, and any other mixture as strings. */
function commonType(types: ReadonlySet<string>): string {
  if (types.size === 2 && types.has(TYPE.integer) && types.has(TYPE.double)) return TYPE.double;
  const [only = TYPE.string] = types.size === 1 ? types : [];
  return only;
}

/** A JSON number or boolean where that spells the same text, and otherwise a string. */
export function writeValue({ dataType, text }: AttributeValue): string | boolean | JsonNumber {
  if (dataType === TYPE.boolean && (text === 'true' || text === 'false')) return text === 'true';
  const numeric = dataType === TYPE.integer ? INTEGER.test(text) : dataType === TYPE.double && NUMBER.test(text);
  return numeric ? new JsonNumber(text) : text;
}
