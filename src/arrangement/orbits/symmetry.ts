// Finds the symmetries of an arrangement from its rows alone, by backtracking over the images of a few normals, as
// Plesken and Souvignier do for lattices. Angles in floats propose each symmetry, and integers confirm it.
//
// As is usual for permutation groups, what they act on here is called a point. It is a normal with a sign: point 2h is
// hyperplane h's normal, and point 2h + 1 its opposite. A point's label is a hash of its angles with the points that are
// fixed so far, so a symmetry can take it only to a point with the same label.
import type { Normals } from '../normals.js';
import { cosine, type Position } from './isotropic.js';
import { projectiveForm } from './projective.js';

/** The image of each hyperplane. */
export type Permutation = Uint16Array;

/** One link of a stabiliser chain. Its symmetries fix the base points of all earlier links. */
export interface Link {
  /** The hyperplane of the link's base point. */
  base: number;
  /** The generators that this link adds to those of the later links. */
  generators: Permutation[];
  /** For each point in the orbit of the link's base point, a symmetry that takes it to the base point. */
  transversal: Permutation[];
}

/**
 * The trivial group has no links. Each choice of one symmetry from every transversal makes another member of the group, so
 * the product of their lengths is its order, or less if the budget ended the search. No count depends on that number.
 */
export type Chain = Link[];

/** Cosines are compared in this many steps. It is irrational, so that no simple fraction lies between two steps. */
const COSINE_STEPS = 1e6 * Math.SQRT2;
/** An operation on BigInts counts as this many on floats. */
const BIGINT_COST = 20;

/** Scrambles a 32-bit integer, so that sums of the results seldom collide. */
export function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b);
  return twice ^ (twice >>> 16);
}

/** What is the same for two labellings that a symmetry takes to each other. */
function signature(labels: Int32Array): number {
  return labels.reduce((sum, label) => (sum + label) | 0, 0);
}

function pointsOfLabel(labels: Int32Array, label: number): number[] {
  const points: number[] = [];
  for (let point = labels.indexOf(label); point >= 0; point = labels.indexOf(label, point + 1)) points.push(point);
  return points;
}

/** A point whose label is shared, but by the fewest others. */
function pointWithFewestAlike(labels: Int32Array): number | undefined {
  const counts = new Map<number, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  const shared = [...counts].filter(([, count]) => count > 1).sort((a, b) => a[1] - b[1]);
  return shared.length > 0 ? labels.indexOf(shared[0][0]) : undefined;
}

function inOrderOfLabel(labels: Int32Array): number[] {
  return [...labels.keys()].sort((a, b) => labels[a] - labels[b]);
}

/** The action of a permutation of the points on the hyperplanes. */
function withoutSigns(images: Uint16Array): Permutation {
  return new Uint16Array(images.length / 2).map((_, hyperplane) => images[2 * hyperplane] >> 1);
}

class SymmetrySearch {
  private readonly base: number[] = [];
  /** The labels of the points before each base point is fixed, and after the last. */
  private readonly labellings: Int32Array[];
  /** The symmetries found so far, as permutations of the points. */
  private readonly found: Uint16Array[] = [];
  private form?: string;

  constructor(
    private readonly rows: Normals,
    private readonly position: Position,
    private readonly components: readonly number[],
    private budget: number,
  ) {
    this.labellings = [this.firstLabels()];
    // Once the base spans the space, its angles tell all points apart, unless they are too close for floats.
    while (this.base.length < position.dimension) {
      const labels = this.labellings.at(-1)!;
      const point = pointWithFewestAlike(labels);
      if (point === undefined) break;
      this.base.push(point);
      this.labellings.push(this.refined(labels, point));
    }
  }

  /** Builds the links from the last to the first, so that what is found when the budget ends is a chain too. */
  chain(): Chain {
    const links: Link[] = [];
    for (let level = this.base.length - 1; level >= 0; level--) links.unshift(this.link(level));
    return links.filter(({ transversal }) => transversal.length > 1);
  }

  private link(level: number): Link {
    const labels = this.labellings[level];
    const generators: Permutation[] = [];
    let orbit = this.orbit(level);
    for (const image of this.candidates(level, labels)) {
      if (orbit.has(image)) continue;
      const symmetry = this.extend(level, labels, image);
      if (!symmetry) continue;
      this.found.push(symmetry);
      generators.push(withoutSigns(symmetry));
      orbit = this.orbit(level);
    }
    return { base: this.base[level] >> 1, generators, transversal: [...orbit.values()] };
  }

  /**
   * Negating a whole component moves no hyperplane. So the first base point in each component, and its images, can be
   * taken with a positive sign.
   */
  private signMatters(level: number): boolean {
    const componentOf = (point: number): number => this.components[point >> 1];
    return this.base.slice(0, level).some((point) => componentOf(point) === componentOf(this.base[level]));
  }

  /** The points that may be the image of a base point. */
  private candidates(level: number, labels: Int32Array): number[] {
    const alike = pointsOfLabel(labels, this.labellings[level][this.base[level]]);
    return this.signMatters(level) ? alike : alike.filter((point) => point % 2 === 0);
  }

  /** The orbit of a base point under the symmetries found so far, each point with a symmetry that takes it back. */
  private orbit(level: number): Map<number, Permutation> {
    const mask = this.signMatters(level) ? ~0 : ~1;
    const orbit = new Map([[this.base[level] & mask, Uint16Array.from(this.rows.keys())]]);
    for (const [point, back] of orbit) {
      for (const images of this.found) {
        const image = images[point] & mask;
        if (orbit.has(image)) continue;
        const imageBack = new Uint16Array(back.length);
        for (let hyperplane = 0; hyperplane < back.length; hyperplane++)
          imageBack[images[2 * hyperplane] >> 1] = back[hyperplane];
        orbit.set(image, imageBack);
      }
    }
    return orbit;
  }

  /** A symmetry that takes this level's base point to `image`. `labels` has the earlier ones' images fixed. */
  private extend(level: number, labels: Int32Array, image: number): Uint16Array | undefined {
    if (this.budget <= 0) return undefined;
    const refined = this.refined(labels, image);
    if (signature(refined) !== signature(this.labellings[level + 1])) return undefined;
    if (level + 1 === this.base.length) return this.confirmed(refined);
    for (const next of this.candidates(level + 1, refined)) {
      const symmetry = this.extend(level + 1, refined, next);
      if (symmetry) return symmetry;
    }
    return undefined;
  }

  /** Matches the points by their last labels. Every symmetry that leaves this file has passed the test here. */
  private confirmed(labels: Int32Array): Uint16Array | undefined {
    const { rows } = this;
    this.budget -= BIGINT_COST * rows.length * this.position.dimension ** 2;
    const images = new Uint16Array(labels.length);
    const targets = inOrderOfLabel(labels);
    inOrderOfLabel(this.labellings.at(-1)!).forEach((point, place) => (images[point] = targets[place]));
    const permutation = withoutSigns(images);
    if (new Set(permutation).size < rows.length) return undefined;
    this.form ??= projectiveForm(rows);
    return projectiveForm(Array.from(permutation, (image) => rows[image])) === this.form ? images : undefined;
  }

  /** A hash of each normal's angles with all the others, signs aside. */
  private firstLabels(): Int32Array {
    const count = this.rows.length;
    const sums = new Int32Array(count);
    for (let first = 0; first < count; first++) {
      for (let second = 0; second < first; second++) {
        const term = scramble(Math.round(COSINE_STEPS * Math.abs(cosine(this.position, first, second))));
        sums[first] += term;
        sums[second] += term;
      }
    }
    return new Int32Array(2 * count).map((_, point) => sums[point >> 1]);
  }

  /** Splits the labels by the angle with one point. */
  private refined(labels: Int32Array, fixed: number): Int32Array {
    this.budget -= labels.length * (this.position.dimension + BIGINT_COST);
    const refined = new Int32Array(labels.length);
    const steps = fixed % 2 === 0 ? COSINE_STEPS : -COSINE_STEPS;
    for (let point = 0; point < labels.length; point += 2) {
      const angle = Math.round(steps * cosine(this.position, point >> 1, fixed >> 1));
      refined[point] = scramble(scramble(labels[point] + 1) + angle);
      refined[point + 1] = scramble(scramble(labels[point + 1] + 1) - angle);
    }
    return refined;
  }
}

/**
 * The group of symmetries, or a subgroup if `budget` operations do not suffice. The budget is a count, not a time, so
 * that all shards of a job find the same group.
 */
export function findSymmetries(
  rows: Normals,
  position: Position,
  components: readonly number[],
  budget: number,
): Chain {
  return new SymmetrySearch(rows, position, components, budget).chain();
}

export function orderOf(chain: Chain): bigint {
  return chain.reduce((order, { transversal }) => order * BigInt(transversal.length), 1n);
}

/** Labels each of `count` hyperplanes with the first one in its orbit. */
export function orbitLabels(chain: Chain, count: number): Int32Array {
  const generators = chain.flatMap((link) => link.generators);
  const labels = new Int32Array(count).fill(-1);
  for (let first = 0; first < count; first++) {
    if (labels[first] >= 0) continue;
    labels[first] = first;
    const orbit = [first];
    for (const member of orbit) {
      for (const generator of generators) {
        if (labels[generator[member]] < 0) orbit.push(generator[member]);
        labels[generator[member]] = first;
      }
    }
  }
  return labels;
}
