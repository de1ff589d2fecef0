/** Distinguished names as in RFC 2253, with the older spellings that it asks readers to accept. */

import { isUtf8 } from 'node:buffer';
import { AS_SPELT, defineType, type Spelt } from './data-type.js';

export interface X500Name extends Spelt {
  /** Each relative name in a normal form, the most specific first. */
  readonly parts: readonly string[];
}

const KEYWORDS = new Map([
  ['2.5.4.3', 'cn'],
  ['2.5.4.4', 'sn'],
  ['2.5.4.5', 'serialnumber'],
  ['2.5.4.6', 'c'],
  ['2.5.4.7', 'l'],
  ['2.5.4.8', 'st'],
  ['2.5.4.9', 'street'],
  ['2.5.4.10', 'o'],
  ['2.5.4.11', 'ou'],
  ['0.9.2342.19200300.100.1.1', 'uid'],
  ['0.9.2342.19200300.100.1.25', 'dc'],
  ['1.2.840.113549.1.9.1', 'emailaddress'],
]);

const ATTRIBUTE_TYPE = /\s*(?:oid\.)?([a-z][a-z\d-]*|\d[\d.]*)\s*=\s*/iy;
const ENCODED_VALUE = /#([\da-f]+)\s*/iy;
const SPACE = /\s*/y;
const HEX_PAIR = /^[\da-f]{2}$/i;

class NameReader {
  private position = 0;
  private readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  parts(): string[] | undefined {
    const parts: string[] = [];
    let pairs: string[] = [];
    for (;;) {
      const type = this.take(ATTRIBUTE_TYPE)?.[1]?.toLowerCase();
      const value = type && this.value();
      if (!type || !value) return undefined;
      pairs.push(`${KEYWORDS.get(type) ?? type}=${value}`);
      const separator = this.text[this.position++];
      if (separator === '+') continue;
      parts.push(pairs.sort().join('+'));
      pairs = [];
      if (separator === undefined) return parts;
      if (separator !== ',' && separator !== ';') return undefined;
    }
  }

  private take(form: RegExp): RegExpExecArray | null {
    form.lastIndex = this.position;
    const found = form.exec(this.text);
    if (found) this.position = form.lastIndex;
    return found;
  }

  /** Quoted, so that a separator inside it cannot pass for a real one. Letter case and runs of space do not count. */
  private value(): string | undefined {
    const encoded = this.take(ENCODED_VALUE)?.[1];
    if (encoded) return encoded.length % 2 === 0 ? `#${encoded.toLowerCase()}` : undefined;
    const plain = this.text[this.position] === '"' ? this.quoted() : this.until(',;+');
    return plain === undefined
      ? undefined
      : JSON.stringify(plain.trim().replace(/\s+/g, ' ').toLowerCase().normalize());
  }

  private quoted(): string | undefined {
    this.position++;
    const plain = this.until('"');
    if (this.text[this.position++] !== '"') return undefined;
    this.take(SPACE);
    return plain;
  }

  private until(stops: string): string | undefined {
    let plain = '';
    for (let next = this.text[this.position]; next && !stops.includes(next); next = this.text[this.position]) {
      const piece = next === '\\' ? this.escaped() : this.text[this.position++];
      if (piece === undefined) return undefined;
      plain += piece;
    }
    return plain;
  }

  /** One escaped character, or a run of escaped UTF-8 bytes. */
  private escaped(): string | undefined {
    let hex = '';
    while (this.text[this.position] === '\\') {
      const pair = this.text.slice(this.position + 1, this.position + 3);
      if (!HEX_PAIR.test(pair)) break;
      hex += pair;
      this.position += 3;
    }
    if (hex === '') {
      this.position += 2;
      return this.text[this.position - 1];
    }
    const bytes = Buffer.from(hex, 'hex');
    return isUtf8(bytes) ? bytes.toString() : undefined;
  }
}

export const X500_NAME = defineType<X500Name>('x500Name', {
  example: 'CN=Build Server,O=Example,C=AT',
  read(token) {
    // A final escaped space has lost its space to the trimming.
    const text = endsInEscape(token) ? `${token} ` : token;
    const parts = text === '' ? [] : new NameReader(text).parts();
    return parts && { text, key: parts.join(','), parts };
  },
  ...AS_SPELT,
});

function endsInEscape(text: string): boolean {
  let count = 0;
  while (text[text.length - 1 - count] === '\\') count++;
  return count % 2 === 1;
}
