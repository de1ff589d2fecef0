/** rfc822Name, ipAddress and dnsName. */

import { isIPv4, isIPv6, SocketAddress } from 'node:net';
import { AS_SPELT, defineType, type Spelt } from './data-type.js';

export interface Mailbox extends Spelt {
  readonly local: string;
  /** In lower case. */
  readonly domain: string;
}

/** Folds ASCII only: `toLowerCase` would let the Kelvin sign pass for the k of another domain. */
export function foldDomain(domain: string): string {
  return domain.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

export const RFC822_NAME = defineType<Mailbox>('rfc822Name', {
  example: 'name@example.com',
  read(text) {
    const at = text.lastIndexOf('@');
    const local = text.slice(0, at);
    const domain = foldDomain(text.slice(at + 1));
    const quoted = local.length > 1 && local.startsWith('"') && local.endsWith('"');
    if (at < 1 || domain === '' || /\s/.test(domain) || (!quoted && /[\s@]/.test(local))) return undefined;
    return { text, key: `${local}@${domain}`, local, domain };
  },
  ...AS_SPELT,
});

const LAST_PORT = 65_535;

/** `80`, `80-`, `-90` or `80-90` as both of its bounds. Nothing is every port. */
function portRange(text = ''): string | undefined {
  const found = /^(\d{1,5})?(-)?(\d{1,5})?$/.exec(text);
  if (!found || text === '-' || (!found[2] && found[3])) return undefined;
  const low = Number(found[1] ?? 0);
  const high = Number((found[2] ? found[3] : found[1]) ?? LAST_PORT);
  return low <= high && high <= LAST_PORT ? `${low}-${high}` : undefined;
}

const IPV4_FORM = /^([\d.]+)(?:\/([\d.]+))?(?::([\d-]*))?$/;
const IPV6_FORM = /^\[([^\]]+)\](?:\/(?:\[([^\]]+)\]|(\d+)))?(?::([\d-]*))?$/;
const LONGEST_ADDRESS = 160;

function normalAddress(text: string, family: 4 | 6): string | undefined {
  if (family === 4) return isIPv4(text) ? text : undefined;
  return isIPv6(text) ? new SocketAddress({ address: text.replace(/%.*/, ''), family: 'ipv6' }).address : undefined;
}

function addressKey(family: 4 | 6, address = '', mask = '', ports = ''): string | undefined {
  const isPrefixLength = /^\d{1,3}$/.test(mask) && Number(mask) <= (family === 4 ? 32 : 128);
  const normalMask = mask === '' || isPrefixLength ? mask : normalAddress(mask, family);
  const parts = [normalAddress(address, family), normalMask, portRange(ports)];
  return parts.includes(undefined) ? undefined : parts.join(' ');
}

function ipAddressKey(text: string): string | undefined {
  if (text.length > LONGEST_ADDRESS) return undefined;
  const v4 = IPV4_FORM.exec(text);
  if (v4 && text.includes('.')) return addressKey(4, v4[1], v4[2], v4[3]);
  const v6 = IPV6_FORM.exec(text);
  // The standard wants brackets, but Node gives a peer's address without them.
  return v6 ? addressKey(6, v6[1], v6[2] ?? v6[3], v6[4]) : addressKey(6, text);
}

export const IP_ADDRESS = defineType<Spelt>('ipAddress', {
  example: '192.0.2.1, 192.0.2.0/255.255.255.0:80-90 or [2001:db8::1]',
  read(text) {
    const key = ipAddressKey(text);
    return key === undefined ? undefined : { text, key };
  },
  ...AS_SPELT,
});

function isHostLabel(label: string): boolean {
  return /^[\w-]+$/.test(label) && !label.startsWith('-') && !label.endsWith('-');
}

export const DNS_NAME = defineType<Spelt>('dnsName', {
  example: 'example.com or *.example.com:443',
  read(text) {
    const [written = '', ports, extra] = text.split(':', 3);
    const host = foldDomain(written.replace(/\.$/, ''));
    const range = portRange(ports);
    const wellFormed = host.split('.').every((label, index) => isHostLabel(label) || (index === 0 && label === '*'));
    return wellFormed && range && extra === undefined ? { text, key: `${host} ${range}` } : undefined;
  },
  ...AS_SPELT,
});
