// Writes a quadratic form exactly as a sum of squares, chosen so that no large terms cancel in floats.
import { Rational } from '../exact/rational.js';
import { addRow, isZeroRow, residuals, unitRow, type Matrix, type Row } from '../exact/rational-matrix.js';

/** weight · (row · u)² */
export interface Square {
  row: Row;
  weight: Rational;
}

/** A variable keeps its own axis if this share of its square is orthogonal to the earlier ones. */
const WELL_APART = Rational.of(1, 4);
/** A shear's multiplier is rounded to keep the numbers short. It keeps this many bits more than cancel in the shear. */
const SPARE_BITS = 7;

/** A quadratic form under changes of variable. Every change is exact; sizes only choose among them. */
class Congruence {
  readonly form: Matrix;
  /** Each current variable in terms of the original ones. */
  readonly rows: Row[];

  constructor(form: Matrix) {
    this.form = form.map((row) => [...row]);
    this.rows = form.map((_, a) => unitRow(form.length, a));
  }

  /** Replaces variable j by itself plus `multiple` times variable i. */
  shear(j: number, i: number, multiple: Rational): void {
    if (multiple.sign === 0) return;
    const { form } = this;
    this.rows[j] = addRow(this.rows[j], multiple, this.rows[i]);
    form[i] = addRow(form[i], multiple.negate(), form[j]);
    for (const row of form) if (row[j].sign) row[i] = row[i].subtract(row[j].multiply(multiple));
  }

  drop(j: number): void {
    this.form[j].fill(Rational.ZERO);
    for (const row of this.form) row[j] = Rational.ZERO;
  }
}

/**
 * Makes the variables nearly orthogonal and drops the dependent ones, so that no large terms cancel later.
 * Returns log2 of each one's length.
 */
function separate(congruence: Congruence, gram: Matrix): number[] {
  const used = [...gram.keys()].filter((a) => !isZeroRow(congruence.form[a]));
  const lengths = gram.map((row, a) => row[a].log2() / 2);
  const remains = residuals(used.map((a) => used.map((b) => gram[a][b])));
  // Positive squares cannot cancel, and leaving them as they are keeps their numbers short.
  const harmless = congruence.form.every((row, a) =>
    row.every((entry, b) => (a === b ? entry.sign >= 0 : entry.sign === 0)),
  );
  // Last first: a variable is sheared by earlier ones while they are still the originals.
  for (let place = used.length - 1; place >= 0; place--) {
    const j = used[place];
    const { square, multiples } = remains[place];
    if (square.sign !== 0 && (harmless || square.compare(gram[j][j].multiply(WELL_APART)) >= 0)) continue;
    lengths[j] = square.log2() / 2;
    multiples().forEach((exact, earlier) => {
      const bits = Math.ceil(lengths[used[earlier]] - lengths[j]) + SPARE_BITS;
      const rounded = square.sign === 0 ? exact : Rational.of(exact.shift(bits).round()).shift(-bits);
      congruence.shear(j, used[earlier], rounded);
    });
    if (square.sign === 0) congruence.drop(j);
  }
  return lengths;
}

/** The next variable to square off: the largest diagonal entry, made so if an entry beside the diagonal dominates. */
function choosePivot(congruence: Congruence, lengths: number[]): number | undefined {
  const { form } = congruence;
  let best: { i: number; j: number; size: number } | undefined;
  form.forEach((row, i) =>
    row.forEach((entry, j) => {
      if (j < i || entry.sign === 0) return;
      const size = entry.log2() + lengths[i] + lengths[j] + (i === j ? 1.25 : 0);
      if (!best || size > best.size) best = { i, j, size };
    }),
  );
  if (!best || best.i === best.j) return best?.i;
  const { i, j } = best;
  const balance = Rational.ONE.shift(Math.round(lengths[j] - lengths[i]));
  const agrees = form[i][i].add(form[j][j].multiply(balance).multiply(balance)).sign === form[i][j].sign;
  congruence.shear(j, i, agrees ? balance.negate() : balance);
  return i;
}

/** The form as a sum of squares of independent variables. `gram` holds the variables' inner products. */
export function diagonalise(form: Matrix, gram: Matrix): Square[] {
  const congruence = new Congruence(form);
  const lengths = separate(congruence, gram);
  const squares: Square[] = [];
  for (let pivot; (pivot = choosePivot(congruence, lengths)) !== undefined;) {
    const weight = congruence.form[pivot][pivot];
    for (let other = 0; other < form.length; other++) {
      if (other !== pivot) congruence.shear(pivot, other, congruence.form[pivot][other].divide(weight));
    }
    squares.push({ row: congruence.rows[pivot], weight });
    congruence.drop(pivot);
  }
  return squares;
}
