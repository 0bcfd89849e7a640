// The normal form of the search for the deepest chamber, and how a problem's rows are brought into it.
import { primitive } from '../exact/bigint.js';
import {
  allOnes,
  gather,
  rowAt,
  signsOf,
  timesSigns,
  toUnitFloats,
  groupSums,
  fromIntegers,
  weightedSum,
  type IntVector,
} from '../exact/int-vector.js';
import { firstIndependent } from '../exact/integer-matrix.js';
import type { Point } from './model.js';
import { whiten } from './whitening.js';

/** Maximise the weight of the rows that are positive at a point. The rows span their space, and the weights are positive. */
export interface Halfspaces {
  columns: IntVector[];
  weights: IntVector;
}

/** A model, and the way back from it: the given weight at a generic point is `constant` plus the model's. */
export interface ReducedHalfspaces {
  model: Halfspaces;
  constant: bigint;
  /** For each of the model's rows: a given row on its hyperplane, and whether their positive sides agree (1) or not (−1). */
  members: Int32Array;
  facing: Int8Array;
  /** Each of the model's columns, as a combination of the given ones. */
  axes: bigint[][];
  /** Whether `isLegacy` would give another model. */
  differsFromLegacy: boolean;
}

/** The best point of a model whose rows are independent, and so can all be positive. Undefined for any other model. */
export function bestIfIndependent({ columns, weights }: Halfspaces): Point | undefined {
  if (weights.length > columns.length) return undefined;
  const counts = allOnes(weights.length);
  return { counts, value: weightedSum(weights, counts) };
}

/** For each row, the first one on the same hyperplane, or −1 for a zero row; and the sign of its first nonzero entry. */
function findHyperplanes(
  columns: readonly IntVector[],
  size: number,
  isLegacy: boolean,
): { firsts: Int32Array; facing: Int8Array; hasMergedMore: boolean } {
  const floats = columns.map((column) => toUnitFloats(column).floats);
  const signs = columns.map(signsOf);
  const firsts = new Int32Array(size).fill(-1);
  const facing = new Int8Array(size);
  const known = new Map<number | string, number>();
  let hasMergedMore = false;
  for (let i = 0; i < size; i++) {
    let lead = 0;
    while (lead < columns.length && signs[lead][i] === 0) lead++;
    if (lead === columns.length) continue;
    facing[i] = signs[lead][i];
    // Parallel rows of ordinary numbers have equal quotients. Any that this misses are merely left apart.
    let key = lead;
    for (let j = lead + 1; j < columns.length; j++) key = key * Math.PI + floats[j][i] / floats[lead][i];
    const other = known.get(key);
    const [a, b] = other === undefined ? [] : [rowAt(columns, i), rowAt(columns, other)];
    const isParallel =
      a !== undefined && b !== undefined && b[lead] !== 0n && a.every((entry, j) => entry * b[lead] === b[j] * a[lead]);
    firsts[i] = isParallel ? other! : i;
    if (other === undefined) known.set(key, i);
    else if (!isParallel && !isLegacy) {
      const exactKey = primitive(a!.map((entry) => entry * BigInt(facing[i]))).join();
      if (!known.has(exactKey)) known.set(exactKey, i);
      firsts[i] = known.get(exactKey)!;
      hasMergedMore ||= firsts[i] !== i;
    }
  }
  return { firsts, facing, hasMergedMore };
}

/**
 * Merges the rows of each hyperplane, cancels opposite ones, and drops dependent columns. Weights may have any sign.
 * `isLegacy` builds the model that checkpoints before version 3 speak of. It leaves a row unmerged if another hyperplane
 * has the same hash, and whitens less well.
 */
export function reduceHalfspaces(
  columns: readonly IntVector[],
  weights: IntVector,
  isLegacy: boolean,
): ReducedHalfspaces {
  const size = weights.length;
  const { firsts, facing, hasMergedMore } = findHyperplanes(columns, size, isLegacy);
  // A row of weight w that faces the other way is worth a constant w, plus −w on the positive side of its hyperplane.
  let constant = weightedSum(
    weights,
    Int32Array.from(facing, (side) => Number(side < 0)),
  );
  const oriented = timesSigns(weights, facing);
  const merged = firsts.every((first, i) => first === i || first < 0)
    ? oriented
    : fromIntegers(
        groupSums(
          oriented,
          firsts.map((first) => Math.max(0, first)),
          size,
        ),
      );
  const signs = signsOf(merged);
  constant += weightedSum(
    merged,
    Int32Array.from(signs, (sign) => Number(sign < 0)),
  );

  const members = firsts.filter((first, i) => first === i && signs[i] !== 0);
  const turns = Int8Array.from(members, (i) => facing[i] * signs[i]);
  const kept = columns.map((column) => timesSigns(gather(column, members), turns));
  const spanning = firstIndependent(members.length, columns.length, (i) => rowAt(kept, i)).columns;
  const independent = spanning.map((c) => kept[c]);
  const white =
    spanning.length > 1
      ? whiten(independent, isLegacy)
      : { columns: independent, change: spanning.map(() => [1n]), isSecondTry: false };
  const positive = timesSigns(
    gather(merged, members),
    Int8Array.from(members, (i) => signs[i]),
  );
  return {
    model: { columns: white.columns, weights: positive },
    constant,
    members,
    facing: turns,
    axes: white.change.map((factors) => columns.map((_, c) => factors[spanning.indexOf(c)] ?? 0n)),
    differsFromLegacy: hasMergedMore || white.isSecondTry,
  };
}
