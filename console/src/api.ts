import createFetchClient from 'openapi-fetch';
import createQueryClient from 'openapi-react-query';
import type { components, paths } from '../../generated/muster';
import { BASE_URL, currentToken, setToken } from './session';

export type Dto = components['schemas'];
export type Workspace = Dto['WorkspaceDto'];
export type Settings = Dto['WorkspaceSettingsDto'];

export const PAGE_SIZE = 25;

export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly problem?: Dto['ProblemDto'],
  ) {
    super(problem?.detail ?? `The server answered ${status}.`);
  }
}

/** Every failure is thrown, so a call that returns has succeeded. */
export const client = createFetchClient<paths>({ baseUrl: BASE_URL });
client.use({
  onRequest({ request }) {
    if (!request.headers.has('authorization'))
      request.headers.set('authorization', `Bearer ${currentToken() ?? ''}`);
  },
  async onResponse({ response }) {
    if (response.ok) return;
    if (response.status === 401 && currentToken() !== null) setToken(null);
    throw new ApiError(
      response.status,
      (await response.json().catch(() => undefined)) as Dto['ProblemDto'] | undefined,
    );
  },
  onError: () => new Error('Muster cannot be reached. Check your connection, and try again.'),
});

export const api = createQueryClient(client);

export async function dataOf<Data>(call: Promise<{ data?: Data }>): Promise<Data> {
  return (await call).data as Data;
}

export function changeWorkspace(slug: string, body: Dto['UpdateWorkspaceDto']): Promise<unknown> {
  return client.PATCH('/api/v1/workspaces/{slug}', { params: { path: { slug } }, body });
}

export function changeMember(
  slug: string,
  id: string,
  body: Dto['UpdateMemberDto'],
): Promise<unknown> {
  return client.PATCH('/api/v1/workspaces/{slug}/members/{id}', {
    params: { path: { slug, id } },
    body,
  });
}
