import { quote } from '../text';
import { pathOf, SCIM_BASE } from './request-state';

const ENDPOINT = /^(users|groups|bulk|serviceproviderconfig|schemas|resourcetypes|\.search)$/i;
/** Clients probe below these, as in `/Schemas/Users`. Their base URL is right all the same. */
const RIGHT_BASE = /^\/scim\/v2(\/(schemas|resourcetypes|(users|groups)\/g?\d+))?$/i;

/** A path as a provider puts it together: its base URL's path, an endpoint, and perhaps an id. */
export interface ScimPath {
  readonly base: string;
  /** In lower case. */
  readonly endpoint: string;
  readonly id?: string;
}

/** Undefined if the URL names none of SCIM's endpoints. */
export function readScimPath(url: string): ScimPath | undefined {
  const segments = pathOf(url).split('/', 32).filter(Boolean);
  const isSearch = segments.at(-1) === '.search' && /^(users|groups)$/i.test(segments.at(-2) ?? '');
  const at = isSearch ? segments.length - 2 : segments.findLastIndex((each) => ENDPOINT.test(each));
  const endpoint = segments[at]?.toLowerCase();
  if (endpoint === undefined) return undefined;
  return {
    base: `/${segments.slice(0, at).join('/')}`,
    endpoint,
    id: segments.slice(at + 1).join('/') || undefined,
  };
}

/** Says what to change, if a SCIM request was sent below another path than Muster's. */
export function describeWrongBase(url: string): string | undefined {
  const base = readScimPath(url)?.base;
  if (base === undefined || RIGHT_BASE.test(base)) return undefined;
  return `The base URL at your identity provider has the path ${quote(base)}. Change that to ${SCIM_BASE}.`;
}
