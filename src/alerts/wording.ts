import { formatCount } from '../common/limits';

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** Such as "3 March 2031 at 09:00 UTC". */
export function when(time: string): string {
  const options = { dateStyle: 'long', timeStyle: 'short', timeZone: 'UTC' } as const;
  return `${new Date(time).toLocaleString('en-GB', options)} UTC`;
}

/** The first three, and how many follow. */
export function listed(items: readonly string[]): string {
  const rest = items.length > 3 ? [`${formatCount(items.length - 3)} more`] : [];
  return new Intl.ListFormat('en-GB').format([...items.slice(0, 3), ...rest]);
}
