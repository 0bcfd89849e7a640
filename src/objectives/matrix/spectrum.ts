// Floating-point guesses at a symmetric matrix's rank and eigenvectors. A proof never rests on them.
import { seededRandom } from '../../exact/random.js';

export interface Eigenpair {
  value: number;
  vector: Float64Array;
}

/** A pivot this many times smaller than the one before it is taken for noise. */
const NOISE_DROP = 100;
/** The rank is guessed from at most this many rows and columns. */
const MOST_SAMPLED = 1200;

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function addMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** The rank after which elimination with complete pivoting, off the diagonal, leaves only noise. */
export function apparentRank(matrix: Float64Array, size: number, most: number): number | undefined {
  const count = Math.min(size, MOST_SAMPLED);
  const sample = Array.from({ length: count }, (_, i) => Math.floor((i * size) / count));
  const rows = sample.map((i) => Float64Array.from(sample, (j) => matrix[i * size + j]));
  let free = [...rows.keys()];
  const pivots: number[] = [];
  while (pivots.length <= most && pivots.at(-1) !== 0) {
    let row = free[0];
    let column = free[1];
    let largest = 0;
    for (const i of free) {
      const entries = rows[i];
      for (let at = 0; at < free.length; at++) {
        const j = free[at];
        if (i === j || !(Math.abs(entries[j]) > largest)) continue;
        row = i;
        column = j;
        largest = Math.abs(entries[j]);
      }
    }
    pivots.push(largest);
    free = free.filter((i) => i !== row && i !== column);
    for (const i of free) addMultiple(rows[i], -rows[i][column] / rows[row][column], rows[row]);
  }
  const drops = pivots.slice(1).map((pivot, rank) => pivots[rank] / pivot);
  const steepest = Math.max(...drops);
  return steepest >= NOISE_DROP ? drops.indexOf(steepest) + 1 : undefined;
}

function orthonormalise(vectors: Float64Array[]): void {
  vectors.forEach((vector, k) => {
    for (let pass = 0; pass < 2; pass++)
      for (const earlier of vectors.slice(0, k)) addMultiple(vector, -inner(vector, earlier), earlier);
    const length = Math.sqrt(inner(vector, vector));
    vector.forEach((entry, i) => (vector[i] = length > 1e-150 ? entry / length : 0));
  });
}

/** All the vectors are overwritten. */
export function distanceFromSpan(vector: Float64Array, others: Float64Array[]): number {
  orthonormalise(others);
  for (const other of others) addMultiple(vector, -inner(vector, other), other);
  return Math.sqrt(inner(vector, vector));
}

/** Jacobi's rotations, applied to the vectors and their images together, until each image lies along its vector. */
function rotate(vectors: Float64Array[], images: Float64Array[]): void {
  for (let sweep = 0; sweep < 6; sweep++) {
    for (let a = 0; a < vectors.length; a++) {
      for (let b = 0; b < a; b++) {
        const angle =
          Math.atan(
            (2 * inner(vectors[a], images[b])) / (inner(vectors[a], images[a]) - inner(vectors[b], images[b])),
          ) / 2 || 0;
        const cosine = Math.cos(angle);
        const sine = Math.sin(angle);
        for (const [first, second] of [vectors, images].map((set) => [set[a], set[b]])) {
          for (let i = 0; i < first.length; i++) {
            const held = first[i];
            first[i] = cosine * held + sine * second[i];
            second[i] = cosine * second[i] - sine * held;
          }
        }
      }
    }
  }
}

/**
 * The largest eigenpairs by subspace iteration. With `impute`, the diagonal is unknown, and each step sets it to that
 * of the approximation so far.
 */
export function leadingEigenpairs(matrix: Float64Array, size: number, count: number, impute: boolean): Eigenpair[] {
  const random = seededRandom(1);
  const diagonal = new Float64Array(size);
  const steps = Math.max(impute ? 12 : 4, Math.min(500, 1e8 / (size * count * (size + 40 * count))));
  let vectors: Float64Array[] = Array.from({ length: count }, () => diagonal.map(() => random() - 0.5));
  let pairs: Eigenpair[] = [];
  for (let step = 0; step < steps && count > 0; step++) {
    orthonormalise(vectors);
    const images = vectors.map(() => new Float64Array(size));
    for (let i = 0; i < size; i++) {
      const row = matrix.subarray(i * size, (i + 1) * size);
      vectors.forEach((vector, k) => (images[k][i] = inner(row, vector) + (diagonal[i] - row[i]) * vector[i]));
    }
    rotate(vectors, images);
    pairs = vectors.map((vector, k) => ({ vector, value: inner(vector, images[k]) }));
    if (impute)
      diagonal.forEach(
        (_, i) => (diagonal[i] = pairs.reduce((sum, { value, vector }) => sum + value * vector[i] ** 2, 0)),
      );
    vectors = images;
  }
  return pairs.sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
}
