export function chunks<Item>(items: Iterable<Item>, count: number): Generator<Item[]> {
  return chunksBySize(items, count, () => 1);
}

/** Runs of items whose sizes add up to the limit at most. A larger item is a run by itself. */
export function* chunksBySize<Item>(
  items: Iterable<Item>,
  limit: number,
  sizeOf: (item: Item) => number,
): Generator<Item[]> {
  let [chunk, total]: [Item[], number] = [[], 0];
  for (const item of items) {
    const size = sizeOf(item);
    if (total + size > limit && chunk.length > 0) {
      yield chunk;
      [chunk, total] = [[], 0];
    }
    chunk.push(item);
    total += size;
  }
  if (chunk.length > 0) yield chunk;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The items that have these ids, in the order of the ids. */
export function inOrderOf<Item extends { readonly id: number }>(
  ids: readonly number[],
  items: readonly Item[],
): Item[] {
  const byId = new Map(items.map((item) => [item.id, item]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}

/** Drops the members that are undefined, so that spreading the result overwrites nothing with them. */
export function defined<Shape extends object>(object: Shape | undefined): Partial<Shape> {
  const entries = Object.entries(object ?? {}).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as Partial<Shape>;
}

/** The members of an object that are not the same in another. */
export function changedIn<Shape extends object>(after: Shape, before: Shape): Partial<Shape> {
  return Object.fromEntries(
    Object.entries(after).filter(([key, value]) => value !== before[key as keyof Shape]),
  ) as Partial<Shape>;
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

export function unique<Item>(items: Iterable<Item>): Item[] {
  return [...new Set(items)];
}
