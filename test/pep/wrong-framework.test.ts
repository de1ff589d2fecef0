import { expect, test } from 'vitest';
import { xacml4g as forExpress } from 'xacml4g/express';
import { xacml4g as forKoa } from 'xacml4g/koa';

const options = { pdp: { decide: async () => ({ decision: 'Permit' }) }, subject: () => 'u' };
const next = () => expect.unreachable();

test("each adapter, called in the other framework's way, names the right one", () => {
  expect(() => forExpress(options)({}, next)).toThrow(/"xacml4g\/koa"/);
  expect(() => forKoa(options)({}, {}, next)).toThrow(/"xacml4g\/express"/);
});

test('the factory, mounted without being called, says so', () => {
  expect(() => forExpress({ headers: {}, res: {} })).toThrow(/Call it with options/);
});
