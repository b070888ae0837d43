/** The result of some work, or undefined if it fails or takes too long. The work itself goes on. */
export function settledWithin<Result>(
  work: Promise<Result>,
  milliseconds: number,
): Promise<Result | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, undefined);
    void work
      .catch(() => undefined)
      .then((result) => {
        clearTimeout(timer);
        resolve(result);
      });
  });
}
