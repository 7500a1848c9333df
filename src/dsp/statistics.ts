/** The value that the share `rank` of some values stay under: 0.5 for the median, and 1 for the greatest. */
export function quantile(values: Float32Array | Float64Array, rank: number): number {
  return values.slice().sort()[Math.min(values.length - 1, Math.floor(rank * values.length))];
}
