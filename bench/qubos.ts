// Seeded QUBO models of full rank, most with their constraints as penalties. The known answers in full-rank.tsv depend on
// the order of the draws.
import { Draws, times } from './instances.js';

export interface Qubo {
  type: 'matrix';
  sense: 'min';
  q: number[][];
}

class Model {
  readonly q: number[][];
  readonly items: number[];

  /** Every penalty is multiplied by `steepness`. */
  constructor(
    readonly size: number,
    readonly draws: Draws,
    readonly steepness: number,
  ) {
    this.items = times(size, (item) => item);
    this.q = times(size, () => times(size, () => 0));
  }

  /** Each pair with this probability. */
  edges(probability: number): number[][] {
    const all = this.items.flatMap((j) => times(j, (i) => [i, j]));
    return all.filter(() => this.draws.within(1e6) < (2 * probability - 1) * 1e6);
  }

  /** Gives each item, and each pair with this probability, a drawn entry. */
  scatter(probability: number, draw: () => number): void {
    const places = [...this.items.map((item) => [item, item]), ...this.edges(probability)];
    for (const [i, j] of places) this.q[i][j] += draw();
  }

  /** Charges for the square by which a weighted sum of these items misses its target, less a constant. */
  require(items: number[], target: number, penalty: number, weights = items.map(() => 1)): void {
    const charge = penalty * this.steepness;
    items.forEach((item, a) => {
      this.q[item][item] += charge * weights[a] * (weights[a] - 2 * target);
      for (let b = 0; b < a; b++) this.q[items[b]][item] += 2 * charge * weights[a] * weights[b];
    });
  }
}

function cut(model: Model): void {
  for (const [i, j] of model.edges(0.5)) {
    model.q[i][j] += 2;
    for (const end of [i, j]) model.q[end][end] -= 1;
  }
}

/** The quarter of the nodes with the most edges among them. */
function cluster(model: Model): void {
  for (const [i, j] of model.edges(0.3)) model.q[i][j] -= 1;
  model.require(model.items, model.size >> 2, model.size >> 2);
}

function independent(model: Model): void {
  for (const item of model.items) model.q[item][item] -= 1;
  for (const [i, j] of model.edges(0.2)) model.q[i][j] += 2 * model.steepness;
}

function knapsack(model: Model): void {
  const { draws, items, size } = model;
  model.scatter(0.25, () => -26 - draws.within(25));
  const weights = items.map(() => 16 + draws.within(15));
  model.require(items, 5 * size, 200, weights);
}

/** Four items are the colours of one node, and neighbours of the same colour cost their edge's weight. */
function colour(model: Model): void {
  const coloursOf = (first: number): number[] => times(4, (c) => first + c);
  for (const first of model.items.filter((item) => item % 4 === 0)) model.require(coloursOf(first), 1, 8);
  for (const [i, j] of model.edges(0.7).filter((ends) => ends.every((end) => end % 4 === 0))) {
    const weight = 2 + model.draws.within(1);
    for (let c = 0; c < 4; c++) model.q[i + c][j + c] += weight;
  }
}

/** An item says that a town is visited at a step. */
function tour(model: Model): void {
  const count = Math.round(Math.sqrt(model.size));
  const towns = times(count, () => [model.draws.within(50), model.draws.within(50)]);
  const visit = (town: number, step: number): number => town * count + (step % count);
  towns.forEach(([x, y], own) => {
    const stepsOfTown = times(count, (step) => visit(own, step));
    const townsOfStep = times(count, (town) => visit(town, own));
    for (const items of [stepsOfTown, townsOfStep]) model.require(items, 1, 200);
    towns.forEach(([nextX, nextY], next) => {
      const distance = Math.round(Math.hypot(x - nextX, y - nextY));
      for (let step = 0; step < count; step++) model.q[visit(own, step)][visit(next, step + 1)] += distance;
    });
  });
}

const dense = (model: Model): void => model.scatter(1, () => model.draws.within(100));
const sparse = (model: Model): void => model.scatter(0.1, () => model.draws.within(100));
const BUILDERS = { dense, sparse, cut, cluster, independent, knapsack, colour, tour };

export type QuboKind = keyof typeof BUILDERS;
export const QUBO_KINDS = Object.keys(BUILDERS) as QuboKind[];

/** The size of `colour` is a multiple of 4, and that of `tour` a square. */
export function qubo(kind: QuboKind, size: number, seed = 1, steepness = 1): Qubo {
  const model = new Model(size, new Draws(seed), steepness);
  BUILDERS[kind](model);
  return { type: 'matrix', sense: 'min', q: model.q };
}
