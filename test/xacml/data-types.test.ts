import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dataTypeOf, dateTimeToDate } from '../../src/xacml/data-types/index.js';
import { Indeterminate } from '../../src/xacml/evaluation.js';
import { TYPE } from '../../src/xacml/names.js';

const keyOf = (name, text) => dataTypeOf(TYPE[name]).key(dataTypeOf(TYPE[name]).parse(text));

test.each([
  ['boolean', ' 1\n', 'true', '0'],
  ['integer', '+0018446744073709551617', '18446744073709551617', '18446744073709551616'],
  ['double', '1e2', '100.', '100.00001'],
  ['double', 'NaN', 'NaN', 'INF'],
  ['double', 'INF', '1e999', '-INF'],
  ['time', '24:00:00', '00:00:00Z', '00:00:00.000000000001'],
  ['time', '21:30:00+10:30', '06:00:00-05:00', '06:00:00'],
  ['date', '2004-12-25-12:00', '2004-12-26+12:00', '2004-12-25'],
  ['dateTime', '1999-12-31T24:00:00Z', '2000-01-01T01:00:00.0+01:00', '1999-12-31T00:00:00Z'],
  ['dateTime', '-0044-03-15T23:00:00-01:00', '-0044-03-16T00:00:00Z', '0044-03-16T00:00:00Z'],
  ['date', '123456789-01-01', '123456789-01-01Z', '123456789-01-02'],
  ['dayTimeDuration', 'P1DT0.50S', 'PT23H60M0.5S', '-P1DT0.5S'],
  ['dayTimeDuration', '-PT1.25S', '-PT1.250S', '-PT1.75S'],
  ['yearMonthDuration', '-P1Y2M', '-P14M', 'P14M'],
  ['anyURI', ' http://a/b ', 'http://a/b', 'http://A/b'],
  ['hexBinary', '0fb7', '0FB7', '000FB7'],
  ['base64Binary', 'aGVs\n bG8=', 'aGVsbG8=', 'AGVsbG8='],
  ['rfc822Name', 'Ann@EXAMPLE.com', 'Ann@example.COM', 'ann@example.com'],
  ['rfc822Name', 'a@K.org', 'a@k.org', 'a@\u212a.org'],
  ['x500Name', 'CN=Build  Server, O=Example', 'oid.2.5.4.3=build server;o=EXAMPLE', 'O=Example,CN=Build Server'],
  ['x500Name', 'cn=a+ou=b', 'OU=b + CN=a', 'cn=a,ou=b'],
  ['x500Name', 'cn=a\\,o=b', 'cn="a,o=b"', 'cn=a,o=b'],
  ['x500Name', 'cn=\\C3\\A4', 'cn=ä', 'cn=a'],
  ['ipAddress', '[2001:DB8:0::1]:80', '[2001:db8::1]:80-80', '[2001:db8::1]'],
  ['ipAddress', '192.0.2.0/255.255.255.0:-90', '192.0.2.0/255.255.255.0:0-90', '192.0.2.0:-90'],
  ['dnsName', '*.Example.com:443-', '*.example.com.:443-65535', 'example.com:443-'],
])('%s %j equals %j but not %j, and survives being written', (name, text, same, other) => {
  const type = dataTypeOf(TYPE[name]);
  expect(keyOf(name, text)).toBe(keyOf(name, same));
  expect(keyOf(name, text)).not.toBe(keyOf(name, other));
  expect(keyOf(name, type.format(type.parse(text)))).toBe(keyOf(name, text));
});

test.each(
  Object.entries({
    boolean: ['TRUE', 'yes', ''],
    integer: ['1.0', '0x10', '1e3', '', '1 2'],
    double: ['', '.', '1,5', 'nan', '0x1'],
    time: ['24:00:01', '9:00:00', '12:60:00', '12:00', '12:00:00+14:01'],
    date: ['2023-02-29', '1900-02-29', '2024-04-31', '24-01-01'],
    dateTime: ['2024-01-01', '2024-01-01 00:00:00'],
    dayTimeDuration: ['P', 'PT', 'P1DT', 'P1M', 'P-1D', 'PT.S'],
    yearMonthDuration: ['P', 'P1D', 'P1M1Y'],
    hexBinary: ['F', 'GG'],
    base64Binary: ['a', 'a===', 'a=bc'],
    rfc822Name: ['a', '@b', 'a@', 'a@b@c'],
    x500Name: ['name', 'cn=a,', 'cn="a', 'cn=\\FF'],
    ipAddress: ['256.0.0.1', '192.0.2', '192.0.2.1:70000', '192.0.2.1:90-80', '[::g]'],
    dnsName: ['', 'a..b', 'a.*.b', '-a.b', 'a:1:2'],
  }).flatMap(([name, texts]) => texts.map((text) => [name, text])),
)('%s refuses %j', (name, text) => {
  expect(() => keyOf(name, text)).toThrow(Indeterminate);
});

test('the calendar agrees with Date', () => {
  const type = dataTypeOf(TYPE.dateTime);
  const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  const agrees = (date) => {
    const value = type.parse(date.toISOString());
    expect([dateTimeToDate(value), new Date(type.format(value))]).toEqual([date, date]);
  };
  fc.assert(fc.property(dates, agrees), { seed: 1, numRuns: 300 });
});
