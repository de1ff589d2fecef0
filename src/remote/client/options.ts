import { validateHeaderName, validateHeaderValue } from 'node:http';
import type { SecureContextOptions } from 'node:tls';
import type { Format } from '../../formats/index.js';
import type { Limits } from '../../support/limits.js';
import { checkOptions, invalidOption, isPlainObject, option, required } from '../../support/options.js';
import { httpUrl, TOKEN } from '../protocol.js';

export interface RemotePdpOptions {
  /** The full address of the XACML endpoint, such as `http://127.0.0.1:8484/pdp`, or of each of its replicas. */
  readonly url: string | URL | readonly (string | URL)[];
  /** Sent as a bearer token. */
  readonly token?: string | undefined;
  /** For a whole call, with its retry and fail-over. Default 2,000. */
  readonly timeoutMs?: number | undefined;
  /** A private authority to trust as `ca`, and a client certificate as `cert` and `key`. */
  readonly tls?: SecureContextOptions | undefined;
  /** Sent with every call, such as another vendor's `Authorization`. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** Default `json`. */
  readonly format?: Format | undefined;
  /** Default 8 MiB. */
  readonly maxReplyBytes?: number | undefined;
  /** Checked before a request is sent. The server has its own. */
  readonly limits?: Partial<Limits> | undefined;
}

export function checkRemoteOptions(options: RemotePdpOptions): void {
  checkOptions('createRemotePdp', options, {
    url: required({
      expected: 'an http:// or https:// address with no credentials in it, or a list of those',
      accepts: (value) => [value].flat().length > 0 && [value].flat().every(httpUrl),
    }),
    token: TOKEN,
    timeoutMs: option.milliseconds,
    tls: option.object,
    headers: { expected: 'an object of valid HTTP headers', accepts: areHeaders },
    format: { expected: '"json" or "xml"', accepts: (value) => value === 'json' || value === 'xml' },
    maxReplyBytes: option.count,
    limits: option.object,
  });
  if (options.token && Object.keys(options.headers ?? {}).some((name) => /^authorization$/i.test(name))) {
    throw invalidOption('createRemotePdp', 'give "token" or an Authorization header, not both.');
  }
}

function areHeaders(headers: unknown): boolean {
  if (!isPlainObject(headers)) return false;
  try {
    for (const [name, value] of Object.entries(headers)) {
      if (typeof value !== 'string') return false;
      validateHeaderName(name);
      validateHeaderValue(name, value);
    }
    return true;
  } catch {
    return false;
  }
}
