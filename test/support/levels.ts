// A tableau states error bounds with room to spare, which would hide a missing term in any bound that is built on them.
// These helpers give a level floats that are exactly as wrong as it says, which is all that its readers may assume.
import { inUnits, ONE, sizeOf } from './minors.js';

/** What a level's floats stand for, in units of 1 / ONE, if they are the rows' entries times powers of two. */
export function scaledRows({ values }, rows) {
  return rows.map((row, j) =>
    row.map((entry, c) => {
      if (entry === 0n) return 0n;
      const exponent = Math.round(Math.log2(values[j * row.length + c] / Number(entry)));
      return entry * (ONE >> BigInt(-exponent));
    }),
  );
}

/** Moves the floats of no column or of one, and then states each column's true error, rounded up. */
export function blur(roll, { values, size, error }, truth) {
  const dimension = error.length;
  const blurred = roll(-1, dimension - 1);
  const distance = roll.pick([2 ** -34, 2 ** -45]);
  size.fill(0);
  error.fill(0);
  truth.forEach((row, j) =>
    row.forEach((exact, c) => {
      const at = j * dimension + c;
      if (c === blurred) values[at] += distance * roll(-1, 1);
      const miss = Number(sizeOf(inUnits(values[at]) - exact)) / Number(ONE);
      error[c] = Math.max(error[c], miss * (1 + 2 ** -50));
      size[c] = Math.max(size[c], Math.abs(values[at]));
    }),
  );
}

/** A change of coordinates may reverse every determinant, so this gives the signs the direction of the true ones. */
export function oriented(signs, truth) {
  const agreement = signs.reduce((sum, sign, i) => sum + sign * truth[i], 0);
  return signs.map((sign) => (agreement < 0 ? -sign : sign) + 0);
}
