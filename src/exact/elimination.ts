// Bareiss's fraction-free elimination, which every exact solver of linear systems in this folder is made of.

export function identity(size: number): bigint[][] {
  const zeros = new Array<bigint>(size).fill(0n);
  return zeros.map((_, i) => zeros.with(i, 1n));
}

/**
 * One step, in place. `entries[i]` is row i's value in the column to be cleared, or under any other linear function of
 * the rows. Every row but the pivot, from `first` on, is combined with the pivot's so that its entry becomes 0.
 *
 * `previous` is what the last step returned, or 1. By Sylvester's identity it divides each combination, and what is left
 * is a minor of the first matrix, so the numbers grow only as determinants do. Returns the pivot's entry, which is the
 * minor of all the pivots so far.
 */
export function eliminate(
  rows: bigint[][],
  entries: readonly bigint[],
  pivot: number,
  previous: bigint,
  first = 0,
): bigint {
  const lead = rows[pivot];
  const minor = entries[pivot];
  for (let i = first; i < rows.length; i++) {
    if (i !== pivot) rows[i] = rows[i].map((entry, c) => (minor * entry - entries[i] * lead[c]) / previous);
  }
  return minor;
}

export function columnOf(rows: readonly bigint[][], column: number): bigint[] {
  return rows.map((row) => row[column]);
}
