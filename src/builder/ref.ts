import { ATTRIBUTE, TYPE } from '../xacml/names.js';
import { name, oneOf } from './check.js';
import type { CategoryName } from './types.js';

type DataTypeName = keyof typeof TYPE;

export const CATEGORY_NAMES: readonly CategoryName[] = ['subject', 'resource', 'action', 'environment'];

/** A value that is read when a request is decided. Only `ref` makes one. */
export class Reference {
  declare private readonly brand: never;
  readonly kind: 'property' | 'attribute';
  /** An element of the pattern, or a category of the request. */
  readonly owner: string;
  readonly id: string;
  readonly dataType: string | undefined;

  constructor(kind: Reference['kind'], owner: string, id: string, dataType?: string) {
    this.kind = kind;
    this.owner = owner;
    this.id = id;
    this.dataType = dataType;
    Object.freeze(this);
  }
}

function typeId(place: string, dataType: unknown): string | undefined {
  return dataType === undefined ? undefined : TYPE[oneOf(place, dataType, Object.keys(TYPE) as DataTypeName[])];
}

/** Values to compare with, or to put in an obligation, that are known only when a request is decided. */
export const ref = Object.freeze({
  /**
   * A property in the graph of `subject`, of `resource`, or, in a pattern, of an element named with `as`.
   * Outside a pattern it needs its data type.
   */
  property(element: string, property: string, dataType?: DataTypeName): Reference {
    const place = 'ref.property()';
    return new Reference('property', name(place, element), name(place, property), typeId(place, dataType));
  },
  /** An attribute of the request. Outside a pattern it needs its data type. */
  attribute(category: CategoryName, id: string, dataType?: DataTypeName): Reference {
    const place = 'ref.attribute()';
    return new Reference('attribute', oneOf(place, category, CATEGORY_NAMES), name(place, id), typeId(place, dataType));
  },
  subjectId: new Reference('attribute', 'subject', ATTRIBUTE.subjectId, TYPE.string),
  resourceId: new Reference('attribute', 'resource', ATTRIBUTE.resourceId, TYPE.string),
  action: new Reference('attribute', 'action', ATTRIBUTE.actionId, TYPE.string),
  /** The time of the decision. */
  now: new Reference('attribute', 'environment', ATTRIBUTE.currentDateTime, TYPE.dateTime),
});
