// Finds the lattice on which a model's features lie, if its data are small integers.
import { floorDivide } from '../exact/bigint.js';
import { at, weightedSum } from '../exact/int-vector.js';
import { Rational } from '../exact/rational.js';
import { invert, type Matrix } from '../exact/rational-matrix.js';
import { featureValues, groupStart, type Model } from './model.js';

/** Where the features and, last, the linear part can lie: at `origin` plus whole multiples of the basis. */
export interface Lattice {
  origin: bigint[];
  basis: bigint[][];
  /** The linear part can also move alone, by multiples of this. */
  linearStep: bigint;
  /** From features to multiples of the basis. */
  inverse: Matrix;
}

const MOST_RANK = 8;
const MOST_REDUCTIONS = 4000;
/** A lattice is too fine to tighten a bound if a typical item moves the features by more than this many of its steps. */
const MOST_STEPS_OF_ITEM = 200;

const less = (a: bigint[], times: bigint, b: bigint[]): bigint[] => a.map((entry, j) => entry - times * b[j]);

/** Adds a vector to a triangular basis, by Euclid's algorithm in each column. */
function insert(triangle: (bigint[] | undefined)[], vector: bigint[]): void {
  for (let j = 0; j < vector.length; j++) {
    while (vector[j] !== 0n) {
      const pivot = triangle[j];
      if (pivot) vector = less(vector, vector[j] / pivot[j], pivot);
      if (vector[j] === 0n) break;
      for (let c = j + 1; c < vector.length; c++) {
        if (triangle[c]) vector = less(vector, floorDivide(vector[c], triangle[c]![c]), triangle[c]!);
      }
      triangle[j] = vector;
      if (!pivot) return;
      vector = pivot;
    }
  }
}

/** Shortens a basis by the method of Lenstra, Lenstra and Lovász. Floats only choose the steps, and every step keeps the lattice. */
function shorten(basis: bigint[][], lengths: number[]): void {
  const dot = (a: number[], b: number[]): number => a.reduce((sum, entry, j) => sum + entry * b[j], 0);
  const apart: number[][] = [];
  for (let k = 0, step = 0; k < basis.length && step < MOST_REDUCTIONS; step++) {
    let rest = lengths.map((length, j) => Number(basis[k][j]) / length);
    let last = 0;
    let moved = false;
    for (let i = k - 1; i >= 0 && !moved; i--) {
      const share = dot(rest, apart[i]) / dot(apart[i], apart[i]);
      if (i === k - 1) last = share;
      moved = Number.isFinite(share) && Math.abs(share) > 0.51;
      if (moved) basis[k] = less(basis[k], BigInt(Math.round(share)), basis[i]);
      rest = rest.map((entry, j) => entry - share * apart[i][j]);
    }
    if (moved) continue;
    if (k === 0 || dot(rest, rest) >= (0.9 - last * last) * dot(apart[k - 1], apart[k - 1])) apart[k++] = rest;
    else {
      // eslint-disable-next-line no-restricted-syntax -- a true swap
      [basis[k - 1], basis[k]] = [basis[k], basis[k - 1]];
      k--;
    }
  }
}

function findLattice(model: Model): Lattice | undefined {
  const { features, linear, counts, groups } = model;
  const rank = features.length;
  if (rank === 0 || rank > MOST_RANK) return undefined;
  const vectors = [...features.map(({ vector }) => vector), linear];
  const triangle = new Array<bigint[] | undefined>(rank + 1).fill(undefined);
  const anchor = new Int32Array(counts.length);
  const lengths = new Array<number>(rank).fill(1);
  groups.forEach(({ end, least, most }, g) => {
    // Where a group's count is fixed, only exchanges move the sums. The anchor need only have that count.
    const start = groupStart(groups, g);
    const first = vectors.map((vector) => (least === most ? at(vector, start) : 0n));
    anchor[start] = least;
    for (let i = start; i < end; i++) {
      const move = vectors.map((vector, j) => at(vector, i) - first[j]);
      for (let j = 0; j < rank; j++) lengths[j] = Math.max(lengths[j], Math.abs(Number(move[j])));
      insert(triangle, move);
    }
  });
  const basis = triangle.slice(0, rank).filter((row) => row !== undefined);
  const fineness = basis.reduce((sum, row, j) => sum + Math.log2(lengths[j] / Math.abs(Number(row[j]))), 0);
  if (basis.length < rank || !(fineness <= rank * Math.log2(MOST_STEPS_OF_ITEM))) return undefined;
  shorten(basis, lengths);
  return {
    origin: [...featureValues(model, anchor), weightedSum(linear, anchor)],
    basis,
    linearStep: triangle[rank]?.[rank] ?? 0n,
    inverse: invert(basis.map((row) => row.slice(0, rank).map((entry) => Rational.of(entry))))!,
  };
}

const known = new WeakMap<Model, Lattice | undefined>();

/** Undefined if the data are not small integers, in any units, or the features depend on each other. */
export function latticeOf(model: Model): Lattice | undefined {
  if (!known.has(model)) known.set(model, findLattice(model));
  return known.get(model);
}
