// A heuristic that finds a deep chamber to start from.
import { seededRandom } from '../../exact/random.js';
import type { Point } from '../../model/model.js';
import type { Faces } from './faces.js';

/** The weight of the rows that are positive at a point; or −1 as soon as that is sure to be under `least`. */
function weightAt({ rows, weights, width, size, total, allowance }: Faces, point: Float64Array, least: number): number {
  const mostLost = total + 2 * allowance - least;
  let won = 0;
  let seen = 0;
  for (let i = 0, at = 0; i < size; i++) {
    let value = 0;
    for (let j = 0; j < width; j++) value += rows[at++] * point[j];
    won += +(value > 0) * weights[i];
    seen += weights[i];
    if (seen - won > mostLost) return -1;
  }
  return won;
}

/** A good point, by random steps of all lengths from the rows' weighted mean. Steps that lose nothing are taken too. */
export function climb(faces: Faces, steps: number): Point {
  const { rows, weights, width } = faces;
  const random = seededRandom(steps);
  const unit = (point: Float64Array): Float64Array => point.map((entry) => entry / (Math.hypot(...point) || 1));
  let best: Float64Array = new Float64Array(width);
  rows.forEach((entry, at) => (best[at % width] += entry * weights[Math.floor(at / width)]));
  best = unit(best);
  let highest = weightAt(faces, best, 0);
  for (let step = 0; step < steps; step++) {
    const length = 2 ** (-9 * random() * (0.3 + (0.7 * step) / steps));
    const trial = unit(best.map((entry) => entry + length * (random() - 0.5)));
    const value = weightAt(faces, trial, highest);
    if (value >= highest) {
      best = trial;
      highest = value;
    }
  }
  return faces.pointNear(best);
}
