import { compareText } from '../../support/text.js';
import { TYPE } from '../names.js';
import { compareOrdered, type DataType, defineType } from './data-type.js';

const same = <Value>(value: Value): Value => value;

export const STRING: DataType<string> = {
  id: TYPE.string,
  name: 'string',
  parse: same,
  format: same,
  key: same,
  compare: compareText,
};

export const ANY_URI = defineType<string>('anyURI', {
  example: 'https://example.com/a',
  read: same,
  format: same,
  key: same,
});

const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

export const BOOLEAN = defineType<boolean>('boolean', {
  example: 'true or false',
  read: (token) => BOOLEANS.get(token),
  format: String,
  key: same,
});

const ONE_WORD = 2n ** 63n;

export const INTEGER = defineType<bigint>('integer', {
  example: '-42',
  read: (token) => (/^[+-]?\d+$/.test(token) ? BigInt(token) : undefined),
  format: String,
  // A Set hashes a bigint by its lowest word alone, so a request could make all of its large ones collide.
  key: (value) => (value < ONE_WORD && value > -ONE_WORD ? value : value.toString(16)),
  compare: compareOrdered,
});

export const DOUBLE = defineType<number>('double', {
  example: '1.5, 2E3, INF or NaN',
  read(token) {
    if (/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/.test(token)) return Number(token);
    if (/^[+-]?(?:INF|Infinity)$/.test(token)) return token.startsWith('-') ? -Infinity : Infinity;
    return token === 'NaN' ? Number.NaN : undefined;
  },
  format: (value) => writeDouble(value, String),
  canonical: (value) => writeDouble(value, (magnitude) => magnitude.toExponential()),
  // As in XML Schema 1.0, NaN equals itself.
  key: (value) => (Number.isNaN(value) ? 'NaN' : value),
  compare: compareOrdered,
});

function writeDouble(value: number, digitsOf: (magnitude: number) => string): string {
  if (Number.isNaN(value)) return 'NaN';
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  if (!Number.isFinite(value)) return `${sign}INF`;
  const [mantissa = '', exponent] = digitsOf(Math.abs(value)).split('e');
  return `${sign}${mantissa}${mantissa.includes('.') ? '' : '.0'}${exponent ? `E${Number(exponent)}` : ''}`;
}

/** Binary values are held in their canonical spelling, since nothing but equality is asked of them. */
export const HEX_BINARY = defineType<string>('hexBinary', {
  example: '0FB7',
  read: (token) => (token.length % 2 === 0 && !/[^\da-fA-F]/.test(token) ? token.toUpperCase() : undefined),
  format: same,
  key: same,
});

export const BASE64_BINARY = defineType<string>('base64Binary', {
  example: 'aGVsbG8=',
  read(token) {
    const packed = token.replace(/[ \t\r\n]/g, '');
    const wellFormed = packed.length % 4 === 0 && !/[^A-Za-z\d+/]/.test(packed.replace(/==?$/, ''));
    return wellFormed ? Buffer.from(packed, 'base64').toString('base64') : undefined;
  },
  format: same,
  key: same,
});
