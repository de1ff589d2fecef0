import { CATEGORY } from '../../xacml/names.js';
import type { AnyOf, Designator, Expression, Literal, Match } from '../../xacml/policy.js';
import { isXPathType, XPATH_REFUSAL } from '../vocabulary.js';
import type { Element } from './element.js';

/** Where an expression stands: in plain XACML, in a `Vertex` or `Edge`, or in a `PatternCondition`. */
export type Place = 'policy' | 'pattern' | 'pattern-condition';

const EXPRESSIONS = ['Apply', 'AttributeValue', 'AttributeDesignator', 'VariableReference', 'Function'];
const DESIGNATOR_ATTRIBUTES = ['Category', 'AttributeId', 'DataType', 'Issuer', 'MustBePresent', 'VertexId', 'EdgeId'];
const ELEMENT_CATEGORIES = [CATEGORY.vertex, CATEGORY.edge, CATEGORY.subject, CATEGORY.resource];

/** The one expression inside a `Condition` or the like. */
export function readSoleExpression(parent: Element, place: Place, attributes: readonly string[] = []): Expression {
  parent.expect({ attributes, children: EXPRESSIONS });
  if (!parent.hasContent) parent.fault(`${parent.name} is empty.`, 'Give it one expression, such as an Apply.');
  const [first, second] = parent.children;
  second?.fault(`${parent.name} holds more than one expression.`, 'Join them in an Apply of "and" or "or".');
  return first && !second ? readExpression(first, place) : { kind: 'faulty', at: parent.at };
}

function readExpression(element: Element, place: Place): Expression {
  const expression = readUnchecked(element, place);
  return element.isSound ? expression : { kind: 'faulty', at: element.at };
}

function readUnchecked(element: Element, place: Place): Expression {
  const { at } = element;
  switch (element.name) {
    case 'AttributeValue':
      return readLiteral(element);
    case 'AttributeDesignator':
      return readDesignator(element, place);
    case 'VariableReference':
      return {
        kind: 'variable',
        variableId: element.expect({ attributes: ['VariableId'] }).required('VariableId'),
        at,
      };
    case 'Function':
      return {
        kind: 'function',
        functionId: element.expect({ attributes: ['FunctionId'] }).required('FunctionId'),
        at,
      };
    default: {
      element.expect({ attributes: ['FunctionId'], children: [...EXPRESSIONS, 'Description'] });
      element.one('Description')?.expect({ text: true });
      const args = element.all(...EXPRESSIONS).map((argument) => readExpression(argument, place));
      return { kind: 'apply', functionId: element.required('FunctionId'), args, at };
    }
  }
}

function readLiteral(element: Element): Literal {
  element.expect({ attributes: ['DataType'], text: true });
  return { kind: 'literal', dataType: readDataType(element), text: element.text, at: element.at };
}

export function readDataType(element: Element): string | undefined {
  const dataType = element.token('DataType');
  if (isXPathType(dataType)) element.fault(XPATH_REFUSAL.message, XPATH_REFUSAL.hint);
  return dataType;
}

function readDesignator(element: Element, place: Place): Designator {
  element.expect({ attributes: DESIGNATOR_ATTRIBUTES, strictness: 'unprefixed' });
  const vertexId = element.token('VertexId');
  const edgeId = element.token('EdgeId');
  const namesElement = vertexId !== undefined || edgeId !== undefined;
  if (namesElement && place !== 'pattern-condition') {
    const name = vertexId === undefined ? 'EdgeId' : 'VertexId';
    element.fault(`${name} means nothing outside a PatternCondition.`, 'Remove it, or move the test there.');
  } else if (vertexId !== undefined && edgeId !== undefined) {
    element.fault('AttributeDesignator has both a VertexId and an EdgeId.', 'Keep one.');
  }
  const readsProperty = namesElement || place === 'pattern';
  return {
    kind: 'designator',
    category: readsProperty ? (element.choice('Category', ELEMENT_CATEGORIES) ?? '') : element.required('Category'),
    attributeId: element.required('AttributeId'),
    dataType: readDataType(element),
    issuer: element.attribute('Issuer'),
    mustBePresent: element.flag('MustBePresent'),
    vertexId,
    edgeId,
    at: element.at,
  };
}

/** The `AnyOf`s of a `Target`, `Vertex` or `Edge`. */
export function readAnyOfs(parent: Element, place: Place): AnyOf[] {
  return parent.all('AnyOf').map((anyOf) =>
    anyOf
      .expect({ children: ['AllOf'] })
      .some('AllOf')
      .map((allOf) =>
        allOf
          .expect({ children: ['Match'] })
          .some('Match')
          .flatMap((match) => readMatch(match, place) ?? []),
      ),
  );
}

function readMatch(element: Element, place: Place): Match | undefined {
  element.expect({ attributes: ['MatchId'], children: ['AttributeValue', 'AttributeDesignator'] });
  const functionId = element.required('MatchId');
  const value = element.need('AttributeValue');
  const attribute = element.need('AttributeDesignator');
  if (!value || !attribute) return undefined;
  if (element.children[0] !== value) {
    element.fault(
      'Match begins with its designator.',
      "Put the AttributeValue first: it is the function's first argument.",
    );
  }
  const match = {
    functionId,
    literal: readLiteral(value),
    designator: readDesignator(attribute, place),
    at: element.at,
  };
  return element.isSound && value.isSound && attribute.isSound ? match : undefined;
}
