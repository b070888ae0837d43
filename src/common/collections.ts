export function* chunks<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** Drops the members that are undefined, so that spreading the result overwrites nothing with them. */
export function defined<Shape extends object>(object: Shape | undefined): Partial<Shape> {
  const entries = Object.entries(object ?? {}).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as Partial<Shape>;
}
