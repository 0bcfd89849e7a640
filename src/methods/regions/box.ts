// The part of a region's bound that depends on its box of features alone, and not on its items.
import { ROUNDOFF, UNDERFLOW } from '../../exact/float.js';
import { sizeAt, steepnessAt, type ScaledModel } from '../../model/scaled.js';

/**
 * A box of feature space, and a parabola above each feature's polynomial on it.
 *
 * For any multipliers λ, a point with its features in the box has F ≤ Σ conjugate(j, λ_j) + (λ · y + linear part), and the
 * second sum is linear in x. All bounds of the search, on either backend, come from that inequality.
 */
export class Box {
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** For each side, the feature's polynomial h has h(centre + t) ≤ height + tilt · t + bend · t² on that side. */
  readonly centre: Float64Array;
  readonly tilt: Float64Array;
  readonly bend: Float64Array;
  private readonly height: Float64Array;
  /** How much the parabola's part of a bound can fall if the side is split. */
  readonly looseness: Float64Array;
  /** An interval inside each side that the last bound ruled out. */
  private readonly holeLow: Float64Array;
  private readonly holeHigh: Float64Array;
  /** Scratch for one polynomial's coefficients about a point. */
  private readonly taylor: Float64Array;
  /** The results of the last `slopeRange`. They are fields so that the search's inner loop allocates nothing. */
  middleSlope = 0;
  slopeRadius = 0;
  /** The part of the last `conjugate` that only covers rounding. */
  allowance = 0;

  constructor(private readonly scaled: ScaledModel) {
    const sides = (): Float64Array => new Float64Array(scaled.rank);
    this.low = sides();
    this.high = sides();
    this.centre = sides();
    this.tilt = sides();
    this.bend = sides();
    this.height = sides();
    this.looseness = sides();
    this.holeLow = sides();
    this.holeHigh = sides();
    this.taylor = new Float64Array(Math.max(...scaled.columns.map(({ coefficients }) => coefficients.length)));
  }

  set(low: ArrayLike<number>, high: ArrayLike<number>): void {
    for (let j = 0; j < this.low.length; j++) {
      this.low[j] = low[j];
      this.high[j] = high[j];
    }
    this.holeLow.fill(Infinity);
  }

  /** Intersects a side with an interval. Returns false if no feature value is left. */
  narrow(j: number, low: number, high: number): boolean {
    const { step } = this.scaled.columns[j];
    if (!(low > this.low[j])) low = this.low[j];
    if (!(high < this.high[j])) high = this.high[j];
    if (low > this.holeLow[j] && low < this.holeHigh[j]) low = this.holeHigh[j];
    if (high > this.holeLow[j] && high < this.holeHigh[j]) high = this.holeLow[j];
    this.low[j] = step > 0 ? Math.ceil(low / step) * step : low;
    this.high[j] = step > 0 ? Math.floor(high / step) * step : high;
    return this.low[j] <= this.high[j];
  }

  /** Fits the parabolas to the box as it is now. */
  fit(): void {
    const { columns, rank, rounding } = this.scaled;
    for (let j = 0; j < rank; j++) {
      const { coefficients } = columns[j];
      const radius = (this.high[j] - this.low[j]) / 2;
      if (coefficients.length > 3) this.fitPolynomial(j);
      else if (coefficients.length === 3) {
        // The coefficients were rounded. No |y| is above 1, so the height can cover the linear one's error. The other's
        // error grows with y², so it goes into the bend.
        this.height[j] = 2 * ROUNDOFF * Math.abs(coefficients[1]);
        this.tilt[j] = coefficients[1];
        this.bend[j] = coefficients[2] + rounding * Math.abs(coefficients[2]);
        this.looseness[j] = Math.max(0, coefficients[2]) * radius * radius;
      }
    }
  }

  /**
   * A side is soft if its best multiplier has no closed form and must be searched for. That is so for a constraint, and
   * for a polynomial that may be concave.
   */
  isSoft(j: number): boolean {
    const { range, coefficients } = this.scaled.columns[j];
    return this.bend[j] < 0 || range !== undefined || coefficients.length > 3;
  }

  /** The slope of the parabola's chord across a side. */
  secant(j: number): number {
    return this.tilt[j] + this.bend[j] * (this.low[j] - this.centre[j] + (this.high[j] - this.centre[j]));
  }

  /**
   * The first multiplier to try. For a convex side the secant's slope is the best. A soft side keeps its parent's. A concave
   * square's is clamped to the slopes that it has in the box. A higher power's is so only with `clampsPowers`: its side gets
   * split, and where the wall of a half binds, the best multiplier is far from those slopes.
   */
  startingSlope(j: number, inherited: number, clampsPowers: boolean): number {
    const low = this.low[j] - this.centre[j];
    const high = this.high[j] - this.centre[j];
    const bend = this.bend[j];
    if (low === high && this.isSoft(j)) return inherited;
    if (bend < 0 && !clampsPowers && this.scaled.columns[j].coefficients.length > 3) return inherited;
    if (bend < 0) return Math.max(this.tilt[j] + 2 * bend * high, Math.min(this.tilt[j] + 2 * bend * low, inherited));
    return this.scaled.columns[j].range ? inherited : this.secant(j);
  }

  /** At least the largest h(y) − slope · y in the box. */
  conjugate(j: number, slope: number): number {
    const t = this.peak(j, slope);
    const bend = this.bend[j];
    // `size` and `fixed` add up the sizes of the result's terms, against which `rounding` bounds its error.
    const size = (Math.abs(this.tilt[j]) + Math.abs(slope) + Math.abs(bend * t)) * Math.abs(t);
    const constant = this.height[j] - slope * this.centre[j];
    // On a convex side `peak` may pick the lower of the two ends, but only if they differ by less than the rounding of
    // their difference. `wrongEnd` adds up the sizes of that difference's terms.
    const reach = bend < 0 ? 0 : this.high[j] - this.low[j];
    const wrongEnd = (Math.abs(this.tilt[j]) + Math.abs(slope) + Math.abs(bend) * (2 * Math.abs(t) + reach)) * reach;
    const fixed = Math.abs(this.height[j]) + Math.abs(slope * this.centre[j]);
    this.allowance = this.scaled.rounding * (size + wrongEnd + fixed) + UNDERFLOW;
    return constant + (this.tilt[j] - slope + bend * t) * t + this.allowance;
  }

  /** Takes the conjugates back out of a bound. What is left bounds multipliers · y plus the linear part. */
  withoutConjugates(bound: number, multipliers: Float64Array): number {
    let rest = bound;
    let size = Math.abs(bound);
    for (let j = 0; j < multipliers.length; j++) {
      const conjugate = this.conjugate(j, multipliers[j]);
      rest -= conjugate;
      size += Math.abs(conjugate);
    }
    return rest + this.scaled.rounding * size;
  }

  /**
   * Drops the values of each side at which h(y) − multiplier · y is more than `gap` under its highest. A concave side
   * loses its ends, and a convex side gets a hole. Returns false if nothing is left. Every result is moved to the safe side
   * by `rounding` times the sizes of its terms.
   */
  keepWithin(gap: number, multipliers: Float64Array): boolean {
    const { rank, rounding } = this.scaled;
    for (let j = 0; j < rank; j++) {
      const bend = this.bend[j];
      const spread = (gap / Math.abs(bend)) * (1 + rounding);
      if (bend < 0) {
        // The loss at t is |bend| · ((t − vertex)² − offset²), where `offset` is the distance from the vertex to the peak.
        const vertex = (multipliers[j] - this.tilt[j]) / (2 * bend);
        const offset = Math.abs(this.peak(j, multipliers[j]) - vertex) + rounding * Math.abs(vertex);
        const middle = this.centre[j] + vertex;
        const allowance = rounding * (Math.abs(this.centre[j]) + Math.abs(vertex));
        const radius = Math.sqrt(spread + offset * offset) * (1 + rounding) + allowance;
        if (!this.narrow(j, middle - radius, middle + radius)) return false;
      } else {
        // Below the chord, the parabola loses bend · (y − low)(high − y).
        const radius = (this.high[j] - this.low[j]) / 2;
        const middle = (this.high[j] + this.low[j]) / 2;
        const half =
          Math.sqrt(radius * radius * (1 - rounding) - spread) * (1 - rounding) - rounding * Math.abs(middle);
        this.holeLow[j] = half > 0 ? middle - half : Infinity;
        this.holeHigh[j] = middle + half;
      }
    }
    return true;
  }

  /**
   * Sets `middleSlope` and `slopeRadius`, so that a move from the box which changes feature j by Δ, |Δ| ≤ `move`, gains at
   * least slope · Δ for some slope in that range. A convex parabola lies above its tangent, so the slopes in the box will
   * do. A concave one gains exactly by its slope halfway along the move, and a higher power by its slope somewhere on it.
   */
  slopeRange(j: number, move: number): void {
    const { columns, rounding } = this.scaled;
    const { coefficients } = columns[j];
    const middle = (this.low[j] + this.high[j]) / 2;
    const quadratic = coefficients.length <= 3;
    const widening = !quadratic ? move : coefficients[2] < 0 ? move / 2 : 0;
    const radius = (Math.max(this.high[j] - middle, middle - this.low[j]) + widening) * (1 + rounding);
    const { taylor } = this;
    this.expand(coefficients, middle);
    let spread = 0;
    for (let d = coefficients.length - 1; d >= 2; d--) spread = (spread + d * Math.abs(taylor[d])) * radius;
    this.middleSlope = coefficients.length > 0 ? taylor[1] : 0;
    // The expansion and the sum above each err by `rounding` times the sizes of the derivative's terms.
    this.slopeRadius = spread + 2 * rounding * steepnessAt(coefficients, Math.abs(middle) + radius) + UNDERFLOW;
  }

  /** For each feature, its value in integers if its side holds no other. */
  onlyValues(): (bigint | undefined)[] {
    return Array.from(this.low, (low, j) => {
      const { step } = this.scaled.columns[j];
      return step > 0 && low === this.high[j] ? BigInt(low / step) : undefined;
    });
  }

  /** The side whose split promises most, or −1. */
  loosestSide(): number {
    let best = -1;
    for (let j = 0; j < this.low.length; j++) {
      if (this.looseness[j] > (best < 0 ? 0 : this.looseness[best]) && this.canSplit(j)) best = j;
    }
    return best;
  }

  totalLooseness(): number {
    let total = 0;
    for (let j = 0; j < this.low.length; j++) total += this.looseness[j];
    return total;
  }

  /** Whether both halves would be smaller, and far enough apart for rounded sums to tell them apart. */
  canSplit(j: number): boolean {
    const middle = (this.low[j] + this.high[j]) / 2;
    return (
      middle > this.low[j] && middle < this.high[j] && this.high[j] - this.low[j] > 8 * this.scaled.columns[j].sumError
    );
  }

  /** Where the lower half of a split side ends. */
  lowerEnd(j: number): number {
    const { step } = this.scaled.columns[j];
    const middle = (this.low[j] + this.high[j]) / 2;
    const end = middle > this.holeLow[j] && middle < this.holeHigh[j] ? this.holeLow[j] : middle;
    return step > 0 ? Math.floor(end / step) * step : end;
  }

  /** Where its upper half starts. */
  upperStart(j: number): number {
    const { step } = this.scaled.columns[j];
    const middle = (this.low[j] + this.high[j]) / 2;
    const start = middle > this.holeLow[j] && middle < this.holeHigh[j] ? this.holeHigh[j] : middle;
    return step > 0 ? Math.max(Math.ceil(start / step) * step, this.lowerEnd(j) + step) : start;
  }

  /** The t at which the parabola is highest above the line. */
  peak(j: number, slope: number): number {
    const low = this.low[j] - this.centre[j];
    const high = this.high[j] - this.centre[j];
    const rise = this.tilt[j] - slope;
    const bend = this.bend[j];
    if (bend >= 0) return rise + bend * (low + high) > 0 ? high : low;
    const { step } = this.scaled.columns[j];
    const vertex = Math.max(low, Math.min(high, -rise / (2 * bend)));
    if (step === 0) return vertex;
    // The centre is a multiple of half a step, so this offset from it to a feature value is exact.
    const shift = Math.abs(this.centre[j]) % step;
    return Math.round((vertex - shift) / step) * step + shift;
  }

  /** Expands the polynomial about the side's centre, and bounds each higher term by |t|^d ≤ radius^(d − 2) · t². */
  private fitPolynomial(j: number): void {
    const { columns, rounding } = this.scaled;
    const { coefficients } = columns[j];
    const { taylor } = this;
    const centre = (this.low[j] + this.high[j]) / 2;
    this.centre[j] = centre;
    const radius = Math.max(this.high[j] - centre, centre - this.low[j]) * (1 + rounding);
    this.expand(coefficients, centre);
    // Both sums are multiples of t²: the sizes of the higher terms, and the most that they can add.
    let higher = 0;
    let added = 0;
    for (let d = coefficients.length - 1; d >= 3; d--) {
      const size = Math.abs(taylor[d]);
      const nextFall = d + 1 < coefficients.length ? -taylor[d + 1] * radius : 0;
      const most = d % 2 === 0 ? Math.max(0, taylor[d]) : mostOfOddTerm(size, nextFall);
      higher = (higher + size) * radius;
      added = (added + most) * radius;
    }
    // On this side, the sizes of all the expansion's terms add up to at most `sizeAt`. The coefficients, the expansion and
    // the sums above each err by less than `rounding` times that.
    this.height[j] = taylor[0] + 4 * rounding * sizeAt(coefficients, Math.abs(centre) + radius);
    this.tilt[j] = taylor[1];
    this.bend[j] = taylor[2] + added + rounding * higher;
    this.looseness[j] = (Math.max(0, taylor[2]) + higher + added) * radius * radius;
  }

  /** Writes the polynomial's coefficients about `centre` to `taylor`. */
  private expand(coefficients: Float64Array, centre: number): void {
    const { taylor } = this;
    const degree = coefficients.length - 1;
    for (let d = 0; d <= degree; d++) taylor[d] = coefficients[d];
    for (let low = 0; low < degree; low++) for (let d = degree - 1; d >= low; d--) taylor[d] += centre * taylor[d + 1];
  }
}

/** The highest value of size · s − fall · s² for s from 0 to 1. A falling even term thus caps the odd term below it. */
function mostOfOddTerm(size: number, fall: number): number {
  if (fall <= 0) return size;
  return size < 2 * fall ? (size / fall) * (size / 4) : size - fall;
}
