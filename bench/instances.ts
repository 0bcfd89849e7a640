// The seeded inputs of the benchmark.
import type { Arrangement } from 'topes';

export interface Quadratic {
  type: 'quadratic';
  factors: number[][];
  weights: number[];
  linear?: number[];
  k?: number;
}

export const times = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, i) => make(i));

/** The Lehmer generator MINSTD. The known answers in large.tsv depend on its exact draws. */
export class Draws {
  private state: number;

  constructor(seed: number) {
    this.state = 7919 * seed + 12_345;
  }

  uniform(): number {
    this.state = (48_271 * this.state) % 0x7fffffff;
    return this.state / 0x7fffffff;
  }

  within(limit: number): number {
    return Math.floor(this.uniform() * (2 * limit + 1)) - limit;
  }

  /** Roughly normal, from −1000 to 1000. */
  bell(): number {
    return this.within(250) + this.within(250) + this.within(250) + this.within(250);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}

export function quadratic(weights: number[], size: number, k?: number, seed = 1): Quadratic {
  const draws = new Draws(seed);
  const factors = weights.map(() => times(size, () => draws.bell()));
  return { type: 'quadratic', factors, weights, linear: times(size, () => draws.within(250_000)), k };
}

/** Isotropic factors of 17 digits. No direction stands out, so many regions come close to the optimum. */
export function gaussian(rank: number, size: number): Quadratic {
  const draws = new Draws(1);
  return {
    type: 'quadratic',
    factors: times(rank, () => times(size, () => draws.normal())),
    weights: times(rank, () => 1),
  };
}

export interface Counted {
  name: string;
  arrangement: Arrangement;
  chambers: number;
}

/** The formula for general position serves only to check the count. */
export function generic(hyperplanes: number, dimension: number): Counted {
  const draws = new Draws(1);
  let chambers = 0;
  let term = 2;
  for (let k = 0; k < dimension; term = (term * (hyperplanes - ++k)) / k) chambers += term;
  const normals = times(hyperplanes, () => times(dimension, () => draws.within(1e6)));
  return { name: `generic ${hyperplanes} × ${dimension}`, arrangement: { normals }, chambers };
}

const bits = (value: number): number[] => times(6, (place) => (value >> (5 - place)) & 1);

/** Counts from OEIS A034997 and A000609. */
export const RESONANCE: Counted = {
  name: 'resonance 6',
  arrangement: { normals: times(63, (i) => bits(i + 1)) },
  chambers: 1_066_044,
};
export const THRESHOLD: Counted = {
  name: 'threshold 6',
  arrangement: { normals: times(64, (i) => [1, ...bits(i)]) },
  chambers: 15_028_134,
};
