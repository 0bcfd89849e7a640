// Chooses the shifts that make a cost convex, and the order of its spins. Nothing here needs a proof: factor.ts checks it.
//
// The highest floor is the dual of the usual semidefinite relaxation, whose primal is a matrix X of the spins'
// correlations. This is the interior-point method of Helmberg, Rendl, Vanderbei and Wolkowicz, which follows the path
// X Z = μ I. At its end Z is singular, and a search would find no squares to grow by. So it stops short, where μ is a
// share of the distance from the floor to the target.
import { Algebra } from './algebra.js';
import { offsetOf, squaresOf, writeShifted, type Shifts, type Squares } from './factor.js';
import type { Band } from './bands.js';
import { sumOfMagnitudes, type SpinForm } from './costs.js';

/** The path is left where μ, times the number of shifts, is between these shares of the distance to the target. */
const GOAL_SHARE = 0.6;
const ENOUGH_SHARE = 0.75;
/** After a full step, the next one aims to lower μ by this share. After a short one it mostly returns to the path. */
const MOST_FALL = 0.7;
/** For a floor with no tree, the path is followed as if the target were only this share of the way from the floor. */
const CLOSER_SHARE = 1 / 8;
const MOST_STEPS = 80;
/** A step goes at most this share of the way to where X or Z is singular. It is shortened until it does. */
const MOST_APPROACH = 0.8;
const SHORTENING = 0.7;
const LEAST_LENGTH = 1e-4;
/** A band of width 0 would have an infinite multiplier, so each is taken to be this wide, or this share of its entries. */
const LEAST_WIDTH = 2 ** -6;
const LEAST_RELATIVE_WIDTH = 2 ** -16;
/** The first attempt to mend shifts that give no factor raises them by this share of their rows. */
const LEAST_RAISE = 2 ** -50;

function squaredWidth({ vector, width }: Band): number {
  const widened = Math.max(width, LEAST_WIDTH, LEAST_RELATIVE_WIDTH * sumOfMagnitudes(vector));
  return widened * widened;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function stepLength(isAllowed: (length: number) => boolean): number {
  for (let length = 1; length > LEAST_LENGTH; length *= SHORTENING)
    if (isAllowed(length / MOST_APPROACH)) return length;
  return 0;
}

export class Relaxation {
  shifts: Shifts;
  /** Counted in factorisations. */
  effort = 0;
  private readonly algebra: Algebra;
  /** What a unit of each shift takes off the floor. */
  private readonly prices: Float64Array;
  private readonly rowSums: Float64Array;
  private readonly inOrder: number[];
  /** For each band, w² − vᵀXv. */
  private slacks: number[] = [];

  /** It starts from shifts that made a like form convex, if there are any. */
  constructor(
    private readonly form: SpinForm,
    start?: readonly number[],
  ) {
    const { size, costs, bands } = form;
    this.algebra = new Algebra(size + bands.length);
    this.inOrder = Array.from({ length: size }, (_, i) => i);
    this.prices = Float64Array.from([...this.inOrder.map(() => 1), ...bands.map(squaredWidth)]);
    const sums = this.inOrder.map((i) => sumOfMagnitudes(costs.subarray(i * size, (i + 1) * size)));
    const mean = sumOfMagnitudes(sums) / size || 1;
    this.rowSums = Float64Array.from(sums, (sum) => sum + mean);
    this.shifts = start ? Float64Array.from(start) : this.prices.map((price, t) => this.rowSums[t] ?? mean / price);
  }

  /** Follows the path until μ suits the target, or the floor passes the target. */
  tune(target: number): Squares {
    const { algebra, form, prices } = this;
    let mu = this.start();
    let length = 1 / 2;
    for (let steps = 0; steps < MOST_STEPS && length > 0; steps++) {
      const { offset, error } = offsetOf(form, this.shifts);
      const share = (target - offset + form.error + error) / prices.length;
      if (share < 0 || (steps > 0 && mu < ENOUGH_SHARE * share)) break;
      length = this.step(Math.max(GOAL_SHARE * share, (1 - MOST_FALL * length) * mu));
      mu = this.meanProduct();
    }
    // The spins that the earlier ones determine best come first, so that the squares grow as soon as they can.
    const order = algebra.orderByLeastPivot(form.size);
    this.effort += 4;
    return this.raiseUntil(() => squaresOf(algebra, form, this.shifts, order));
  }

  /** After `tune`, follows the path further, for a floor that is higher but would give a poor tree. */
  tighten(floor: number, target: number): number {
    return Math.max(floor, this.tune(floor + CLOSER_SHARE * (target - floor)).floor);
  }

  /**
   * After `tune`, two spins to tie: the one that is most correlated with the rest, and one that has much weight of its
   * own but is little correlated with the first. Either sign then raises the floor.
   */
  branchingPair(): number[] {
    const { inverse, stride } = this.algebra;
    const { inOrder, form, shifts } = this;
    const roots = inOrder.map((i) => Math.sqrt(inverse[i * stride + i]));
    const correlation = (i: number, j: number): number => Math.abs(inverse[i * stride + j]) / (roots[i] * roots[j]);
    const totals = inOrder.map((i) => inOrder.reduce((sum, j) => sum + correlation(i, j) * correlation(i, j), 0));
    const first = inOrder.reduce((a, b) => (totals[b] > totals[a] ? b : a));
    const diagonal = inOrder.map((j) =>
      form.bands.reduce(
        (sum, { vector }, b) => sum + shifts[form.size + b] * vector[j] * vector[j],
        shifts[j] + form.costs[j * form.size + j],
      ),
    );
    const scores = inOrder.map((j) => (1 - correlation(first, j)) * totals[j] * diagonal[j]);
    const second = inOrder.filter((j) => j !== first).reduce((a, b) => (scores[b] > scores[a] ? b : a));
    return [Math.min(first, second), Math.max(first, second)];
  }

  /** Sets X to Z⁻¹, scaled to a diagonal of ones, and returns their μ. */
  private start(): number {
    const { algebra, form } = this;
    const { inverse, primal, stride } = algebra;
    this.raiseUntil(() => this.factorAt(this.shifts) || undefined);
    algebra.invert(form.size);
    this.effort += 2;
    const scales = this.inOrder.map((i) => 1 / Math.sqrt(inverse[i * stride + i]));
    primal.fill(0);
    for (let i = 0; i < form.size; i++)
      for (let j = 0; j < form.size; j++) primal[i * stride + j] = inverse[i * stride + j] * scales[i] * scales[j];
    const mu = scales.reduce((sum, scale) => sum + scale * scale, 0) / form.size;
    this.slacks = form.bands.map((_, b) => mu / this.shifts[form.size + b]);
    return this.meanProduct();
  }

  /** The μ of the point of the path that X and Z are near. */
  private meanProduct(): number {
    const { algebra, form, shifts } = this;
    const { matrix, primal, stride } = algebra;
    writeShifted(algebra, form, shifts, this.inOrder);
    let sum = this.slacks.reduce((total, slack, b) => total + slack * shifts[form.size + b], 0);
    for (let i = 0; i < form.size; i++) {
      sum += matrix[i * stride + i] * primal[i * stride + i];
      for (let at = i * stride + i + 1; at < i * stride + form.size; at++) sum += 2 * matrix[at] * primal[at];
    }
    return sum / shifts.length;
  }

  /** Raises the shifts until the attempt succeeds. It does at the latest once the diagonal outweighs the rest. */
  private raiseUntil<T>(attempt: () => T | undefined): T {
    for (let share = LEAST_RAISE; ; share *= 8) {
      const result = attempt();
      if (result !== undefined) return result;
      this.rowSums.forEach((sum, i) => (this.shifts[i] += share * sum));
    }
  }

  /** Whether the multipliers are positive and Z has a factor. */
  private factorAt(shifts: Shifts): boolean {
    const { algebra, form } = this;
    if (!shifts.subarray(form.size).every((multiplier) => multiplier > 0)) return false;
    writeShifted(algebra, form, shifts, this.inOrder);
    this.effort++;
    return algebra.factor(form.size);
  }

  /** One step of Newton's method towards X Z = μ I. Returns the share of it that both X and Z could take. */
  private step(mu: number): number {
    const { algebra, shifts, slacks } = this;
    const { matrix, primal, primalStep, stride } = algebra;
    const { size, bands } = this.form;
    const primalImages = bands.map(({ vector }) => this.times(primal, vector));
    const shiftStep = this.shiftStep(mu, primalImages);
    if (!shiftStep) return 0;
    this.writePrimalStep(mu, shiftStep, primalImages);
    const slackStep = slacks.map((slack, b) => (mu - slack * shiftStep[size + b]) / shifts[size + b] - slack);

    const primalLength = stepLength((length) => {
      if (!slacks.every((slack, b) => slack + length * slackStep[b] > 0)) return false;
      for (let at = 0; at < size * stride; at++) matrix[at] = primal[at] + length * primalStep[at];
      this.effort++;
      return algebra.factor(size);
    });
    for (let at = 0; at < size * stride; at++) primal[at] += primalLength * primalStep[at];
    this.slacks = slacks.map((slack, b) => slack + primalLength * slackStep[b]);

    const moved = (length: number): Shifts => shifts.map((shift, t) => shift + length * shiftStep[t]);
    const dualLength = stepLength((length) => this.factorAt(moved(length)));
    this.shifts = moved(dualLength);
    this.raiseUntil(() => this.factorAt(this.shifts) || undefined);
    algebra.invert(size);
    this.effort += 2;
    return Math.min(primalLength, dualLength);
  }

  /**
   * Each shift adds a multiple of some v vᵀ to Z, where a spin's v is a unit vector. The Newton system has the entry
   * (vᵀZ⁻¹v′)(vᵀXv′) for each two of them. Undefined if it is singular in floats.
   */
  private shiftStep(mu: number, primalImages: Float64Array[]): Float64Array | undefined {
    const { algebra, prices, shifts } = this;
    const { matrix, inverse, primal, stride, vector: wanted } = algebra;
    const { size, bands } = this.form;
    matrix.fill(0);
    for (let i = 0; i < size; i++) {
      wanted[i] = mu * inverse[i * stride + i] - 1;
      for (let at = i * stride + i; at < i * stride + size; at++) matrix[at] = inverse[at] * primal[at];
    }
    bands.forEach(({ vector }, b) => {
      const t = size + b;
      const image = this.times(inverse, vector);
      for (let i = 0; i < size; i++) matrix[i * stride + t] = image[i] * primalImages[b][i];
      for (let other = 0; other <= b; other++) {
        const entries = bands[other].vector;
        matrix[(size + other) * stride + t] = dot(entries, image) * dot(entries, primalImages[b]);
      }
      matrix[t * stride + t] += this.slacks[b] / shifts[t];
      wanted[t] = mu * (dot(vector, image) + 1 / shifts[t]) - prices[t];
    });
    this.effort++;
    if (!algebra.factor(prices.length)) return undefined;
    algebra.solve(prices.length);
    return wanted.every(Number.isFinite) ? wanted.slice() : undefined;
  }

  /** The symmetric part of μ Z⁻¹ − X − Z⁻¹ ΔZ X. */
  private writePrimalStep(mu: number, shiftStep: Float64Array, primalImages: Float64Array[]): void {
    const { algebra } = this;
    const { inverse, primal, primalStep, scratch, stride } = algebra;
    const { size, bands } = this.form;
    for (let i = 0; i < size; i++) {
      for (let at = i * stride; at < (i + 1) * stride; at++) {
        scratch[at] = shiftStep[i] * primal[at];
        primalStep[at] = mu * inverse[at] - primal[at];
      }
      bands.forEach(({ vector }, b) => {
        const weight = shiftStep[size + b] * vector[i];
        if (weight !== 0) for (let j = 0; j < size; j++) scratch[i * stride + j] += weight * primalImages[b][j];
      });
    }
    algebra.subtractProduct(primalStep, inverse, scratch, size);
    this.effort += 6;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < i; j++) {
        const mean = (primalStep[i * stride + j] + primalStep[j * stride + i]) / 2;
        primalStep[i * stride + j] = mean;
        primalStep[j * stride + i] = mean;
      }
    }
  }

  private times(symmetric: Float64Array, vector: Float64Array): Float64Array {
    const { stride } = this.algebra;
    const image = new Float64Array(vector.length);
    vector.forEach((entry, i) => {
      if (entry !== 0) for (let j = 0; j < image.length; j++) image[j] += entry * symmetric[i * stride + j];
    });
    return image;
  }
}

export function highestFloor(form: SpinForm, target: number): number {
  const relaxation = new Relaxation(form);
  return relaxation.tighten(relaxation.tune(target).floor, target);
}

/** About the work of `highestFloor`. */
export function floorWork(size: number): number {
  return 25 * size * size * size;
}
