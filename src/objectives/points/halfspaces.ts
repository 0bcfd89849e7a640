// The type `halfspaces`: the point that satisfies the greatest weight of strict inequalities.
import { appended, combine, isZero, sumOfSizes } from '../../exact/int-vector.js';
import { readColumns } from '../../input/items.js';
import type { Vector } from '../../input/numbers.js';
import { orientationOf, ROWS, VECTOR, type ProblemType } from '../problem-type.js';
import { oneQuestion, readWeights, type Question } from './reduction.js';

interface Body {
  kind: 'point';
  type: 'halfspaces';
  columns: Vector[];
  weights: Vector;
  /** Undefined if all are 0. */
  offsets?: Vector;
}

export const halfspaces: ProblemType<Body> = {
  name: 'halfspaces',
  summary: 'the point that satisfies the most strict inequalities',
  definition: 'The weight of the i with normals[i]·y + offsets[i] > 0.',
  keys: { normals: ROWS, offsets: VECTOR, weights: VECTOR },
  required: ['normals'],
  chooses: 'a point',
  read(fields, items) {
    const columns = readColumns(fields.normals, 'normals', items, 0);
    const weights = readWeights(fields.weights, items);
    const given = fields.offsets === undefined ? undefined : items.vector(fields.offsets, 'offsets');
    const offsets = given && !isZero(given.integers) ? given : undefined;
    return { kind: 'point', type: 'halfspaces', columns, weights, offsets };
  },
  table: { holds: 'hyperplanes', options: ['offsets'] },
  prepare: (maximiser, { body, sense }) =>
    oneQuestion(maximiser, questionOf(body, BigInt(orientationOf(sense))), body.columns.length),
};

const extended = ({ integers, denominator }: Vector, last: bigint): Vector => ({
  integers: appended(integers, last),
  denominator,
});

function questionOf({ columns, weights, offsets }: Body, orientation: bigint): Question {
  const signed = { ...weights, integers: combine(weights.integers.length, [orientation], [weights.integers]) };
  if (!offsets) return { columns, weights: signed, constant: 0n };
  // The offsets become a last coordinate. One more row, which outweighs all others together, keeps that positive.
  const heavy = sumOfSizes(weights.integers) + 1n;
  return {
    columns: [...columns.map((column) => extended(column, 0n)), extended(offsets, 1n)],
    weights: extended(signed, heavy),
    constant: -heavy,
    affine: true,
  };
}
