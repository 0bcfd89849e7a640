// Proposes the multipliers that have no closed form.
import type { ScaledModel } from '../../model/scaled.js';
import type { Box } from './box.js';

export const MOST_CUTS = 48;
const INNER_STEPS = 24;

/**
 * A proximal bundle method for the multipliers of concave features and of constraints.
 * It only proposes multipliers. Any multipliers give a valid bound, so nothing here needs to be exact.
 */
export class Bundle {
  /** The sides whose multipliers it moves. */
  private readonly soft: Int32Array;
  softCount = 0;
  /** For each soft side, how far its multiplier moves for each unit by which its feature misses its aim. */
  readonly stepSizes: Float64Array;
  /** A cut is a maximiser that was met. It is held as its soft features, and the value of all its other terms. */
  private readonly features: Float64Array;
  private readonly worth = new Float64Array(MOST_CUTS);
  private readonly weights = new Float64Array(MOST_CUTS);
  private readonly mixture: Float64Array;
  private readonly response: Float64Array;
  private cuts = 0;

  constructor(
    private readonly scaled: ScaledModel,
    private readonly box: Box,
  ) {
    const { rank } = scaled;
    this.soft = new Int32Array(rank);
    this.features = new Float64Array(MOST_CUTS * rank);
    this.stepSizes = new Float64Array(rank);
    this.mixture = new Float64Array(rank);
    this.response = new Float64Array(rank);
  }

  reset(): void {
    this.cuts = 0;
    this.softCount = 0;
    for (let j = 0; j < this.scaled.rank; j++) if (this.box.isSoft(j)) this.soft[this.softCount++] = j;
  }

  addCut(sums: Float64Array, multipliers: Float64Array): void {
    const { soft, softCount, cuts, scaled } = this;
    let worth = scaled.linearSlope * sums[scaled.rank];
    for (let j = 0; j < scaled.rank; j++) if (!this.box.isSoft(j)) worth += multipliers[j] * sums[j];
    for (let s = 0; s < softCount; s++) {
      this.features[cuts * softCount + s] = sums[soft[s]];
      if (cuts === 0) this.mixture[s] = sums[soft[s]];
    }
    this.worth[cuts] = worth;
    this.weights[cuts] = cuts === 0 ? 1 : 0;
    this.cuts++;
  }

  /** Writes the next multipliers to try, near `centre`, and returns the bound that the cuts predict there. */
  propose(centre: Float64Array, boldness: number, tolerance: number, multipliers: Float64Array): number {
    const { softCount, features, weights, mixture, response, soft } = this;
    let predicted = 0;
    for (let step = 0; ; step++) {
      this.respond(centre, boldness, multipliers);
      // Pairwise Frank–Wolfe: move weight from the worst cut in use to the best one.
      let best = 0;
      let worst = 0;
      let lowest = Infinity;
      predicted = -Infinity;
      for (let cut = 0; cut < this.cuts; cut++) {
        let value = this.worth[cut];
        for (let s = 0; s < softCount; s++) value += multipliers[soft[s]] * features[cut * softCount + s];
        if (value > predicted) {
          best = cut;
          predicted = value;
        }
        if (value < lowest && weights[cut] > 0) {
          worst = cut;
          lowest = value;
        }
      }
      if (step === INNER_STEPS * softCount || !(predicted - lowest > tolerance / 4)) break;
      let curvature = 0;
      for (let s = 0; s < softCount; s++) {
        curvature += response[s] * (features[best * softCount + s] - features[worst * softCount + s]) ** 2;
      }
      const moved = Math.min(weights[worst], (predicted - lowest) / curvature);
      weights[worst] -= moved;
      weights[best] += moved;
      for (let s = 0; s < softCount; s++)
        mixture[s] += moved * (features[best * softCount + s] - features[worst * softCount + s]);
    }
    for (let j = 0; j < this.scaled.rank; j++) predicted += this.box.conjugate(j, multipliers[j]);
    return predicted;
  }

  /** The multipliers that best answer the current mixture of cuts, and how fast they change with it. */
  private respond(centre: Float64Array, boldness: number, multipliers: Float64Array): void {
    const { box } = this;
    for (let s = 0; s < this.softCount; s++) {
      const j = this.soft[s];
      const stepSize = boldness * this.stepSizes[j];
      const y = this.mixture[s];
      const curve = Math.max(0, -2 * box.bend[j]);
      const tangent = curve > 0 ? box.tilt[j] - curve * (y - box.centre[j]) : box.secant(j);
      // The slope moves by stepSize · (z − y), where z is the point of the side at which the parabola has that slope.
      const free = (tangent - centre[j]) / (stepSize + curve);
      const step = Math.max(box.low[j] - y, Math.min(box.high[j] - y, free));
      multipliers[j] = centre[j] + stepSize * step;
      this.response[s] = curve > 0 && step === free ? (stepSize * curve) / (stepSize + curve) : stepSize;
      if (!(Math.abs(multipliers[j]) < 1e30)) multipliers[j] = centre[j];
    }
  }
}
