/** The x at which a falling curve first goes below `level`, with a straight line between points on a log scale. */
export function crossing(points: { x: number; y: number }[], level: number) {
  const i = points.findIndex(({ y }) => y < level);
  if (i < 1) return Number.NaN;
  const [before, after] = [points[i - 1], points[i]];
  // A point with no losses only says that the curve has fallen well below the level.
  const share = Math.log(before.y / level) / Math.log(before.y / Math.max(after.y, level / 30));
  return before.x + share * (after.x - before.x);
}
