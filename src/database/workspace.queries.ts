import { Fault } from '../common/fault';
import { quote } from '../common/text';
import type { Reader } from './engine';
import type { WorkspaceRow } from './entities/workspace.entity';

/** A slug goes into URLs, file names and the audit hash, so it is plain and never changes. */
export const SLUG = /^[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?$/;

export async function workspaceBySlug(reader: Reader, slug: string): Promise<WorkspaceRow> {
  const [row] = SLUG.test(slug)
    ? await reader.all<WorkspaceRow>('SELECT * FROM workspaces WHERE slug = :slug', { slug })
    : [];
  if (!row) throw new Fault('not-found', `No workspace has the slug ${quote(slug)}.`);
  return row;
}

/** `lock` is the dialect's clause, for a writer. */
export async function workspaceById(reader: Reader, id: number, lock = ''): Promise<WorkspaceRow> {
  const [row] = await reader.all<WorkspaceRow>(`SELECT * FROM workspaces WHERE id = :id ${lock}`, {
    id,
  });
  if (!row) throw new Fault('not-found', 'The workspace does not exist.');
  return row;
}
