/** Builds a value, usually a table, on first use, so that importing a codec costs nothing. */
export function lazy<T>(build: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= build();
    return value;
  };
}
