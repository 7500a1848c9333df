// The draft's parity rule word for word, and dense elimination over GF(2). It shares no code with the solver.
const BITS = { 0: 95, 1: 103, 2: 118, 3: 134, 4: 148, 5: 159, 6: 204, 7: 244, 8: 39, 9: 43, 10: 38, 11: 37, 15: 0 };

export const lengthOf = (frame) => BITS[frame.type];
export const bitOf = (bytes: Uint8Array, m: number) => (bytes[m >> 3] >> (7 - (m % 8))) & 1;

/** The [frame, bit] pairs whose XOR is parity bit `m` over the `depth` frames before frame `n` (section 4.3.3). */
export function sourcesOf(frames, n: number, depth: number, m: number) {
  const sources = [];
  for (let o = n - depth; o < n; o++) {
    const i = m - lengthOf(frames[o]);
    if (i < 0) sources.push([o, m]);
    else if (o !== n - depth && i < lengthOf(frames[o - 1])) sources.push([o - 1, i]);
  }
  return sources;
}

/** The variables that a set of equations, each a bit mask of its variables, pins down. */
function determined(rows: bigint[]) {
  const basis = new Map<bigint, bigint>();
  const reduce = (row: bigint) => {
    while (row !== 0n && basis.has(row & -row)) row ^= basis.get(row & -row);
    return row;
  };
  for (const row of rows) {
    const left = reduce(row);
    if (left !== 0n) basis.set(left & -left, left);
  }
  return (variable: number) => reduce(1n << BigInt(variable)) === 0n;
}

/**
 * Which bits of the lost frames the equations `{ n, depth, bits }` determine. `surely` uses only those whose frame
 * types can all be worked out. `atMost` is told every type, which no receiver is.
 */
export function recoverable(frames, lost: number[], equations) {
  const maskOf = (variables: number[]) => variables.reduce((mask, each) => mask ^ (1n << BigInt(each)), 0n);
  const lostIn = ({ n, depth }) => lost.filter((o) => o >= n - depth && o < n);
  const hasType = determined(equations.map((equation) => maskOf(lostIn(equation))));
  const variable = (o: number, m: number) => 244 * lost.indexOf(o) + m;
  const solve = (usable) => {
    const rows = usable.flatMap(({ n, depth, bits }) =>
      Array.from({ length: bits }, (_, m) =>
        maskOf(sourcesOf(frames, n, depth, m).flatMap(([o, i]) => (lost.includes(o) ? variable(o, i) : []))),
      ),
    );
    const isKnown = determined(rows);
    return (o: number, m: number) => isKnown(variable(o, m));
  };
  const touching = equations.filter((equation) => lostIn(equation).length > 0);
  return {
    hasType,
    surely: solve(touching.filter((equation) => lostIn(equation).every(hasType))),
    atMost: solve(touching),
  };
}
