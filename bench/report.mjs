export const number = (value) => Math.round(value).toLocaleString('en-US');

/** A figure beside its target, with a miss marked. */
export function verdict(value, { atLeast = -Infinity, atMost = Infinity }) {
  const figure = value >= 100 ? number(value) : value.toFixed(value < 2 ? 2 : 1);
  const target = atMost === Infinity ? `≥ ${atLeast}` : `≤ ${atMost.toLocaleString('en-US')}`;
  return value >= atLeast && value <= atMost
    ? `${figure} (${target})`
    : `**${figure} (misses ${target})**`;
}

export function table(head, rows) {
  return [head, head.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |\n`)
    .join('');
}
