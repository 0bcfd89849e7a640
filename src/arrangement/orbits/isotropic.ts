// Moves the normals, in floats, to a position in which the symmetries are rotations and reflections. The floats only
// propose symmetries and steer choices, so their errors can cost time but cannot change a count.
import { scaledFloat } from '../../exact/float.js';
import { columnExponents, type Normals } from '../normals.js';

export interface Position {
  dimension: number;
  /** Each normal as a unit vector, one after another. */
  units: Float64Array;
  /** The length that each integer row has in this position. */
  lengths: Float64Array;
}

/** With few more rows than dimensions, a round gains only about 1 / d of a digit. So cheap rounds may be more. */
const ROUNDS = { usual: 400, perDimension: 64, mostOperations: 8e7 };
/** The iteration has settled when its matrix is this near the identity, which is far nearer than the search can tell. */
const SETTLED = 1e-13;
/**
 * Where there is no isotropic position, the iteration magnifies rounding errors until they spread a crowded subspace out,
 * and then settles on nonsense. That stretches some rows far more than this against others.
 */
const DOUBTFUL_STRETCH = 1e6;

/** The lower triangular L with L Lᵀ = Σ weight · u uᵀ. */
function factorMoments({ dimension, units }: Position, weights: Float64Array): Float64Array[] {
  const factor = Array.from({ length: dimension }, () => new Float64Array(dimension));
  for (let i = 0; i < dimension; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let row = 0; row < weights.length; row++)
        sum += weights[row] * units[row * dimension + i] * units[row * dimension + j];
      for (let k = 0; k < j; k++) sum -= factor[i][k] * factor[j][k];
      factor[i][j] = i === j ? Math.sqrt(sum) : sum / factor[j][j];
    }
  }
  return factor;
}

function normalise({ dimension, units, lengths }: Position): void {
  for (let row = 0, at = 0; row < lengths.length; row++, at += dimension) {
    let square = 0;
    for (let i = 0; i < dimension; i++) square += units[at + i] * units[at + i];
    const length = Math.sqrt(square);
    for (let i = 0; i < dimension; i++) units[at + i] /= length;
    lengths[row] *= length;
  }
}

/** Changes coordinates so that Σ weight · u uᵀ is the identity. Returns how far from that it was. */
function whiten(position: Position, weights: Float64Array): number {
  const { dimension, units } = position;
  const factor = factorMoments(position, weights);
  for (let at = 0; at < units.length; at += dimension) {
    for (let i = 0; i < dimension; i++) {
      const line = factor[i];
      let rest = units[at + i];
      for (let k = 0; k < i; k++) rest -= line[k] * units[at + k];
      units[at + i] = rest / line[i];
    }
  }
  normalise(position);
  return Math.max(...factor.map((line, i) => Math.max(...line.map((entry, j) => Math.abs(entry - Number(i === j))))));
}

/**
 * The positions in which to look for symmetries; none if floats cannot hold the rows. The first rows must be a basis,
 * and `coordinates` in that basis. `components` is from `componentsOf`.
 *
 * The best is the radial isotropic position, from Tyler's iteration: the unit normals have the identity as their second
 * moments. It is unique up to rotation, whatever the coordinates and the scaling of the rows, so every symmetry keeps its
 * angles. It exists only if each subspace within a component holds less than its share of the normals. The other position
 * is that of the rows whitened at the lengths that they have, which shows the symmetries that keep those lengths.
 */
export function symmetricPositions(coordinates: Normals, components: readonly number[]): Position[] {
  const dimension = coordinates[0].length;
  const exponents = columnExponents(coordinates);
  const position: Position = {
    dimension,
    units: Float64Array.from(coordinates.flatMap((row) => row.map((entry, c) => scaledFloat(entry, exponents[c])))),
    lengths: new Float64Array(coordinates.length).fill(1),
  };
  normalise(position);
  const whitened = structuredClone(position);
  const squaredLengths = position.lengths.map((length) => length * length);
  whiten(whitened, squaredLengths);
  const fallback = whitened.units.every(Number.isFinite) ? [whitened] : [];

  // The weights of a component add up to its rank, so that each settles by itself.
  const ranks = new Float64Array(dimension);
  const sizes = new Float64Array(dimension);
  for (const component of components.slice(0, dimension)) ranks[component]++;
  for (const component of components) sizes[component]++;
  const weights = Float64Array.from(components, (component) => ranks[component] / sizes[component]);
  const firstLengths = position.lengths.slice();
  const affordable = ROUNDS.mostOperations / (coordinates.length * dimension ** 2);
  const rounds = Math.max(ROUNDS.usual, Math.min(ROUNDS.perDimension * dimension, affordable));
  let distance = Infinity;
  // The distance is NaN if floats cannot hold the rows, which ends the loop too.
  for (let round = 0; round < rounds && distance >= SETTLED; round++) distance = whiten(position, weights);
  const isSettled = distance < SETTLED;
  if (!isSettled) return fallback;
  const stretches = position.lengths.map((length, row) => length / firstLengths[row]);
  const isDoubtful = Math.max(...stretches) > DOUBTFUL_STRETCH * Math.min(...stretches);
  return isDoubtful ? [position, ...fallback] : [position];
}

export function cosine({ dimension, units }: Position, first: number, second: number): number {
  let sum = 0;
  for (let i = 0; i < dimension; i++) sum += units[first * dimension + i] * units[second * dimension + i];
  return sum;
}
