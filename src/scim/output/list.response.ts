import { MESSAGES } from '../messages';

interface Place {
  readonly totalResults: number;
  readonly startIndex?: number;
  readonly nextCursor?: string;
}

/** A ListResponse as JSON text, from resources that are JSON text already. */
export function renderList(
  resources: readonly string[],
  { totalResults, startIndex, nextCursor }: Place,
): string {
  const head = {
    schemas: [MESSAGES.listResponse],
    totalResults,
    itemsPerPage: resources.length,
    startIndex,
    nextCursor,
  };
  return `${JSON.stringify(head).slice(0, -1)},"Resources":[${resources.join()}]}`;
}
