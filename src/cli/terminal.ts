import type { Command } from 'commander';
import { formatCount } from '../common/limits';

/** Prints a result: as JSON with `--json`, and otherwise as the given text. */
export function print(command: Command, result: object, text: string): void {
  const { json } = command.optsWithGlobals<{ json?: boolean }>();
  // Names come from other people, and must not be able to steer the terminal.
  process.stdout.write(
    `${json ? JSON.stringify(result) : text.replace(/[^\P{Cc}\n]/gu, '\ufffd')}\n`,
  );
}

/** A running count on standard error: one line on a terminal, and a line now and then in a file. */
export class Progress {
  private count = 0;
  private shownAt = Date.now();

  constructor(private readonly label: string) {}

  readonly add = (count: number): void => {
    this.count += count;
    if (Date.now() - this.shownAt >= (process.stderr.isTTY ? 100 : 2000))
      this.show(process.stderr.isTTY ? '\r' : '\n');
  };

  finish(): void {
    this.show('\n');
  }

  private show(end: string): void {
    this.shownAt = Date.now();
    process.stderr.write(`${this.label}: ${formatCount(this.count)}${end}`);
  }
}
