import helmet from 'helmet';
import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';

/** Swagger UI is a page, and gets all of Helmet's headers. They never vary, so it runs once. */
function helmetHeaders(): Record<string, string> {
  const response = new ServerResponse(new IncomingMessage(new Socket()));
  const middleware = helmet({
    // Muster itself speaks plain HTTP, and an upgrade would keep the page from loading over it.
    contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } },
    strictTransportSecurity: { includeSubDomains: false },
  });
  middleware(response.req, response, () => undefined);
  return response.getHeaders() as Record<string, string>;
}

export const PAGE_HEADERS = helmetHeaders();

/** Data is not to be cached, framed, sniffed or run. */
export const DATA_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'strict-transport-security': PAGE_HEADERS['strict-transport-security'],
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
};
