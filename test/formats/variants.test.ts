import { expect, test } from 'vitest';
import { formatResponse, parseRequest } from 'xacml4g';
import { errorOf, evaluate, load, policyXml, requestJson, requestXml, WORDS, XACML } from './samples.js';

const declare = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?>\n${text}`;
const utf16 = (text) => Buffer.from(text, 'utf16le');
const windows1252 = (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1');
const asReference = (radix) => (text) =>
  text.replace(/[^\n -~]/g, (each) => `&#${radix === 16 ? 'x' : ''}${each.charCodeAt(0).toString(radix)};`);

const ANY_TEXT = {
  'as UTF-8 bytes': (text) => Buffer.from(text),
  'with a BOM': (text) => Buffer.from(`\ufeff${text}`),
  'with a BOM left in a string': (text) => `\ufeff${text}`,
  'as UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'as UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'as UTF-16LE with no BOM': utf16,
  'as UTF-16BE with no BOM': (text) => utf16(text).swap16(),
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'with blank lines around it': (text) => `\n\t\n${text}\n\n`,
};

const XML = {
  ...ANY_TEXT,
  'declared as Windows-1252': (text) => windows1252(declare('windows-1252', text)),
  'declared as Latin-1': (text) => Buffer.from(declare('ISO-8859-1', text.replace('€', '&#8364;')), 'latin1'),
  'declared as UTF-16': (text) => utf16(`\ufeff${declare('UTF-16', text)}`),
  'declared as UTF-16 but saved as UTF-8': (text) => Buffer.from(declare('utf-16', text)),
  'with comments': (text) => `<!-- <a> it's -->${text.replace('zahlen', 'zah<!-- & "x -->len')}<!---->`,
  'with processing instructions': (text) => `<?xml-stylesheet a="b"?>${text.replace('zahlen', "zah<?a it's?>len")}`,
  'with CDATA': (text) => text.replace(WORDS, 'prüfen<![CDATA[ & ]]><![CDATA[]]>zahlen €'),
  'with decimal references': asReference(10),
  'with hexadecimal references': asReference(16),
  'with single quotes and spaces in tags': (text) => text.replace(/="([^"]*)"/g, " =\n'$1' "),
  'with a schema location': (text) =>
    text.replace(' xmlns=', ' xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:schemaLocation="a b.xsd" xmlns='),
  'with other prefixes': (text) =>
    text
      .replace(/<(\/?)(?=[A-Z])/g, '<$1xacml4g:')
      .replace(/<(\/?)g:/g, '<$1ns2:')
      .replace('xmlns=', 'xmlns:xacml4g=')
      .replace('xmlns:g=', 'xmlns:ns2='),
  'with default namespaces only': (text) =>
    text
      .replace(/<([A-Z]\w+)(?! xmlns)\b/g, `<$1 xmlns="${XACML}"`)
      .replace(/<g:(\w+)/g, '<$1 xmlns="urn:xacml4g:1.0"')
      .replaceAll('</g:', '</'),
  'with XACML4G in another namespace': (text) => text.replace('urn:xacml4g:1.0', 'http://example.org/4g'),
  "with the paper's undeclared prefixes": (text) =>
    text
      .replace(/ xmlns(:g)?="[^"]*"/g, '')
      .replace(/<(\/?)(?=[A-Z])/g, '<$1xacml:')
      .replace(/<(\/?)g:/g, '<$1xacml4g:'),
};

const answer = async (policy, request) => formatResponse(await evaluate(policy, request), 'xml');
const clean = await answer(policyXml, requestXml);

test('the clean files give a Permit', () => {
  expect(clean).toContain('<Decision>Permit</Decision>');
});

test.each(Object.keys(XML))('a policy and an XML request %s give the clean result', async (name) => {
  const save = XML[name];
  expect(save(requestXml)).not.toBe(requestXml);
  expect(await answer(save(policyXml), requestXml)).toBe(clean);
  expect(await answer(policyXml, save(requestXml))).toBe(clean);
});

test.each(Object.keys(ANY_TEXT))('a JSON request %s gives the clean result', async (name) => {
  expect(await answer(policyXml, ANY_TEXT[name](requestJson))).toBe(clean);
});

test.each([
  [windows1252, /not valid UTF-8.*Save the file as UTF-8/],
  [(text) => Buffer.from(declare('ISO-8859-1', text)), /declares the encoding "ISO-8859-1", but its bytes are UTF-8/],
  [(text) => Buffer.from(declare('EBCDIC', text)), /encoding "EBCDIC" is not supported/],
  [(text) => Buffer.concat([...`\ufeff${text}`].map((each) => utf16(`${each}\0`))), /UTF-32/],
  [(text) => utf16(`\ufeff${text}`).subarray(0, -1), /not valid UTF-16LE/],
  [(text) => text.replace('"true"', '“true”').replace('"1.0"', '“1.0”'), /straight quotes/],
  [(text) => text.replace('\n  <', '\n\xa0<'), /no-break space/],
  [(text) => text.replace('ü', '&uuml;'), /entity "&uuml;" is not defined/],
])('a file that cannot be read for certain is refused with its cause: %#', async (save, cause) => {
  expect((await errorOf(() => load(save(policyXml)))).message).toMatch(cause);
  expect((await errorOf(() => parseRequest(save(requestXml)))).message).toMatch(cause);
});

test('references are decoded once, and not in CDATA', () => {
  const { categories } = parseRequest(requestXml.replace(WORDS, '&amp;lt;&#38;#65;<![CDATA[&amp;]]>&#x1F642;&#13;'));
  expect(categories[0].attributes[0].values[0].text).toBe('&lt;&#65;&amp;🙂\r');
});
