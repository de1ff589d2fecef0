import { lookup } from 'node:dns/promises';
import { BlockList, isIPv6 } from 'node:net';
import { Xacml4gError } from '../../support/errors.js';
import { quote } from '../../support/text.js';

export const DEFAULT_HOST = '127.0.0.1';
export const DEFAULT_PORT = 8484;

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export interface Binding {
  /** Default `127.0.0.1`. Any but a loopback address needs `token` or `allowUnauthenticated`. */
  readonly host?: string | undefined;
  readonly token?: string | undefined;
  /** Lets the server listen beyond loopback with no token, as behind a proxy that checks callers itself. */
  readonly allowUnauthenticated?: boolean | undefined;
}

/** The address to listen on. The rule looks at what a name resolves to, and that same address is then used. */
export async function addressFor({ host = DEFAULT_HOST, token, allowUnauthenticated }: Binding): Promise<string> {
  const { address } = await lookup(host).catch(() => {
    throw new Xacml4gError('invalid-option', `The host ${quote(host)} has no address.`);
  });
  if (token || allowUnauthenticated || LOOPBACK.check(address, isIPv6(address) ? 'ipv6' : 'ipv4')) return address;
  throw new Xacml4gError(
    'invalid-option',
    `On ${quote(host)}, anyone who can reach this machine could ask for decisions. Set a token (XACML4G_TOKEN), or ` +
      'say that none is wanted (--allow-unauthenticated, or the option allowUnauthenticated).',
  );
}
