// The elimination that the threads share among subsets with the same largest rows. Every sign that it gives is exact.
import { abs, sign as bigSign } from '../exact/bigint.js';
import { ROUNDOFF, UNDERFLOW } from '../exact/float.js';
import { columnExponents, minorBound, writeScaledRow, type Normals } from './normals.js';

/** Below this, a product of two minors and a difference of two such products are exact in f64. */
const EXACT_MINOR_LIMIT = 2 ** 25;

/** A level with an error bound this large is rebuilt from integers. It only saves time: the bounds hold either way. */
const REBUILD_ERROR = 2 ** -24;

/** The size of the table in which rows look for their parallels. It is a power of two. */
const DIRECTION_SLOTS = 2 ** 12;

export function hasSmallMinors(rows: Normals): boolean {
  return minorBound(rows, rows[0].length - 1) < EXACT_MINOR_LIMIT;
}

/** The normals in the coordinates left after some of them were chosen. */
export class Level {
  readonly values: Float64Array;
  /** For each column, bounds on its entries' size and error. */
  readonly size: Float64Array;
  readonly error: Float64Array;
  /** Rows from this one on are not kept. */
  limit = 0;
  /** Changes whenever the level is built. */
  serial = 0;
  pivotRow = -1;
  pivotColumn = -1;
  /** In exact mode, the pivot's absolute value, by which Bareiss's next step divides. */
  divisor = 1;
  /** The exact rows that have been asked for so far. */
  readonly integers = new Map<number, readonly bigint[]>();

  constructor(rows: number, dimension: number) {
    this.values = new Float64Array(rows * dimension);
    this.size = new Float64Array(dimension);
    this.error = new Float64Array(dimension);
  }
}

/**
 * Gauss–Jordan elimination of all normals against a stack of chosen ones, largest index first.
 *
 * At level t the first d − t columns are a row's restriction to the chosen rows' intersection, and column k beyond
 * them is its coefficient on `basis[k]`, each up to a positive factor. Small integers stay exact by Bareiss's
 * division. Otherwise every column carries a running error bound, and BigInt answers what the bound cannot.
 */
export class Tableau {
  readonly dimension: number;
  /** Exact mode: every entry is a small integer, and every error bound is 0. */
  readonly exact: boolean;
  readonly levels: Level[];
  readonly basis: Int32Array;
  /** The level at which each row became zero on the intersection. It means nothing if that is not a current level. */
  readonly vanishedAt: Uint8Array;
  /** How many signs needed BigInt. */
  exactTests = 0;
  private readonly multipliers: Float64Array;
  /** For each hash of a direction, the last row that had it. */
  private lastInDirection?: Int32Array;

  /** Levels past `wholeLevels` drop the rows after their pivot, since only sign vectors need those rows. */
  constructor(
    readonly rows: Normals,
    private readonly wholeLevels: number,
  ) {
    const dimension = rows[0].length;
    this.dimension = dimension;
    this.exact = hasSmallMinors(rows);
    this.levels = Array.from({ length: dimension - 1 }, () => new Level(rows.length, dimension));
    this.basis = new Int32Array(dimension);
    this.vanishedAt = new Uint8Array(rows.length).fill(dimension);
    this.multipliers = new Float64Array(dimension);
    const [root] = this.levels;
    root.limit = rows.length;
    if (this.exact) rows.forEach((row, j) => root.values.set(row.map(Number), j * dimension));
    else this.rebuild(0);
  }

  /**
   * Builds level t + 1 by choosing `row`. Returns false if the row adds nothing, or if an earlier row gives the same
   * intersection: each flat is reached from its first hyperplane only.
   */
  choose(t: number, row: number): boolean {
    const { dimension, vanishedAt, multipliers, exact } = this;
    if (vanishedAt[row] <= t) return false;
    const from = this.levels[t];
    const to = this.levels[t + 1];
    const last = dimension - t - 1;
    const column = this.pivotColumn(t, row);
    const source = from.values;
    const pivot = source[row * dimension + column];
    const orientation = exact || Math.abs(pivot) > from.error[column] ? Math.sign(pivot) : this.sign(t, row, column);

    this.basis[last] = row;
    to.pivotRow = row;
    to.serial++;
    to.pivotColumn = column;
    to.divisor = Math.abs(pivot);
    to.limit = t < this.wholeLevels ? from.limit : Math.max(row + 1, dimension);
    if (to.integers.size > 0) to.integers.clear();
    for (let c = 0; c < dimension; c++) {
      const entry = source[row * dimension + (c === column ? last : c)];
      multipliers[c] = c === last ? 0 : exact ? entry * orientation : entry / pivot;
    }
    if (exact) this.eliminateExactly(t, orientation);
    else if (this.boundErrors(t, Math.abs(pivot))) this.eliminate(t, orientation);
    else this.rebuild(t + 1);

    const { values, error, limit } = to;
    const firstError = error[0];
    for (let j = 0; j < limit; j++) {
      if (vanishedAt[j] <= t) continue;
      const vanishes = j === row || (Math.abs(values[j * dimension]) <= firstError && this.isZero(t + 1, j));
      if (vanishes && j < row) return false;
      vanishedAt[j] = vanishes ? t + 1 : dimension;
    }
    return true;
  }

  /**
   * In exact mode: whether an earlier row is known to cut level t's intersection in the same place, so that `choose`
   * would refuse this one. Asked about the rows in rising order, it knows nearly all such rows, far sooner than `choose`
   * does. The row must be before level t's pivot, so that it does not vanish there.
   */
  repeatsEarlierRow(t: number, row: number): boolean {
    const { dimension } = this;
    const { values } = this.levels[t];
    const own = row * dimension;
    const free = dimension - t;
    let lead = 0;
    while (lead < free - 1 && values[own + lead] === 0) lead++;
    // Parallel rows have the same hash, but for a rare rounding.
    let mixed = 0;
    for (let c = lead; c < free; c++) mixed = mixed * Math.PI + values[own + c];
    const slot = ((mixed / values[own + lead]) * 1e5) & (DIRECTION_SLOTS - 1);
    this.lastInDirection ??= new Int32Array(DIRECTION_SLOTS);
    const other = this.lastInDirection[slot] * dimension;
    this.lastInDirection[slot] = row;
    // The table is never cleared, so its entry is only a guess. Products of minors are exact, and they decide.
    let isParallel = other < own && values[other + lead] !== 0;
    for (let c = 0; isParallel && c < free; c++)
      isParallel = values[own + c] * values[other + lead] === values[other + c] * values[own + lead];
    return isParallel;
  }

  /** The exact sign of an entry of level t. */
  sign(t: number, row: number, column: number): number {
    const level = this.levels[t];
    const value = level.values[row * this.dimension + column];
    if (Math.abs(value) > level.error[column]) return value > 0 ? 1 : -1;
    if (this.exact) return 0;
    this.exactTests++;
    return bigSign(this.integerRow(t, row)[column]);
  }

  /** Whether a row that does not contain the current plane contains the current line, even if the line dropped it. */
  isOnLine(row: number): boolean {
    const { dimension } = this;
    const plane = this.levels[dimension - 3];
    const line = this.levels[dimension - 2];
    if (row < line.limit) return this.vanishedAt[row] <= dimension - 2;
    const { values, size, error } = plane;
    const own = row * dimension;
    const pivot = line.pivotRow * dimension;
    // The row is on the line if it is parallel to the pivot row, so that their 2 × 2 minors are zero. A minor has two
    // products, and each is wrong by each factor's error times the other factor, and by two roundings.
    const a = line.pivotColumn;
    for (let b = 0; b < 3; b++) {
      const minor = values[own + a] * values[pivot + b] - values[own + b] * values[pivot + a];
      const x = size[a] + error[a];
      const y = size[b] + error[b];
      if (Math.abs(minor) > 2 * (error[a] * y + x * error[b] + 2 * ROUNDOFF * x * y)) return false;
    }
    if (this.exact) return true;
    this.exactTests++;
    const [x, y] = this.integerRow(dimension - 2, row);
    return x === 0n && y === 0n;
  }

  /** A row at level t in Bareiss's integers, worked out on first use. */
  integerRow(t: number, row: number): readonly bigint[] {
    if (t === 0) return this.rows[row];
    const { integers, pivotRow, pivotColumn } = this.levels[t];
    const known = integers.get(row);
    if (known) return known;
    const own = this.integerRow(t - 1, row);
    const chosen = this.integerRow(t - 1, pivotRow);
    const before = this.levels[t - 1];
    const previous = t > 1 ? abs(this.integerRow(t - 2, before.pivotRow)[before.pivotColumn]) : 1n;
    const last = this.dimension - t;
    const along = chosen[pivotColumn] < 0n ? -own[pivotColumn] : own[pivotColumn];
    const scale = abs(chosen[pivotColumn]);
    const result = own.map((_, c) => {
      const origin = c === pivotColumn ? last : c;
      return c === last ? along : (own[origin] * scale - along * chosen[origin]) / previous;
    });
    integers.set(row, result);
    return result;
  }

  /** The free column in which the row is largest, or one in which it is truly nonzero if floats cannot see any. */
  private pivotColumn(t: number, row: number): number {
    const { values, error } = this.levels[t];
    const free = this.dimension - t;
    const offset = row * this.dimension;
    let best = 0;
    for (let c = 1; c < free; c++) if (Math.abs(values[offset + c]) > Math.abs(values[offset + best])) best = c;
    if (Math.abs(values[offset + best]) > error[best]) return best;
    return this.integerRow(t, row).findIndex((entry) => entry !== 0n);
  }

  private isZero(t: number, row: number): boolean {
    const { values, error } = this.levels[t];
    const free = this.dimension - t;
    for (let c = 0; c < free; c++) if (Math.abs(values[row * this.dimension + c]) > error[c]) return false;
    for (let c = 0; c < free; c++) if (this.sign(t, row, c) !== 0) return false;
    return true;
  }

  /**
   * An entry becomes x − p·β, where p is the row's entry in the pivot column and β a quotient of two entries of the
   * chosen row. Its error is that of x, of p times β, of β times p, and two roundings. The factor 1 + 8 ROUNDOFF
   * covers the rounding of the bound itself. Returns whether the errors are small enough to go on in floats.
   */
  private boundErrors(t: number, pivot: number): boolean {
    const { size, error } = this.levels[t];
    const to = this.levels[t + 1];
    const column = to.pivotColumn;
    const last = this.dimension - t - 1;
    // The bound on the error of β divides by the least that the pivot can be.
    if (!(pivot > 2 * error[column])) return false;
    let sharp = true;
    for (let c = 0; c < this.dimension; c++) {
      if (c === last) continue;
      const origin = c === column ? last : c;
      const beta = Math.abs(this.multipliers[c]);
      const inherited = error[origin] + beta * error[column];
      const betaError = inherited / (pivot - error[column]) + ROUNDOFF * beta;
      to.size[c] = size[origin] + beta * size[column];
      to.error[c] = (inherited + betaError * (size[column] + error[column])) * (1 + 8 * ROUNDOFF);
      to.error[c] += 2 * ROUNDOFF * to.size[c];
      if (c < last && !(to.error[c] < REBUILD_ERROR)) sharp = false;
    }
    to.size[last] = size[column];
    to.error[last] = error[column];
    return sharp;
  }

  private eliminate(t: number, orientation: number): void {
    const { dimension, multipliers } = this;
    const source = this.levels[t].values;
    const { values, limit, pivotColumn } = this.levels[t + 1];
    const last = dimension - t - 1;
    const end = limit * dimension;
    for (let c = 0; c < dimension; c++) {
      const origin = c === pivotColumn ? last : c;
      const beta = multipliers[c];
      if (c === last)
        for (let at = 0; at < end; at += dimension) values[at + c] = source[at + pivotColumn] * orientation;
      else
        for (let at = 0; at < end; at += dimension)
          values[at + c] = source[at + origin] - source[at + pivotColumn] * beta;
    }
  }

  private eliminateExactly(t: number, orientation: number): void {
    const { dimension, multipliers } = this;
    const { values: source, divisor: previous } = this.levels[t];
    const { values, limit, pivotColumn, divisor } = this.levels[t + 1];
    const last = dimension - t - 1;
    const end = limit * dimension;
    for (let c = 0; c < dimension; c++) {
      const origin = c === pivotColumn ? last : c;
      const beta = multipliers[c];
      for (let at = 0; at < end; at += dimension) {
        const along = source[at + pivotColumn];
        values[at + c] = c === last ? along * orientation : (source[at + origin] * divisor - along * beta) / previous;
      }
    }
  }

  /** Rounds the exact rows afresh. They are scaled to under 1, so one rounding of that size bounds every error. */
  private rebuild(t: number): void {
    const level = this.levels[t];
    const rows = this.rows.slice(0, level.limit).map((_, j) => this.integerRow(t, j));
    const exponents = columnExponents(rows);
    rows.forEach((row, j) => writeScaledRow(row, exponents, level.values, j * this.dimension));
    level.size.fill(1);
    level.error.fill(ROUNDOFF + UNDERFLOW);
  }
}
