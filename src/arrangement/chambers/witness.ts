// Finds an exact point inside a chamber, from the basis that stands for it.
import { abs, dot, max, primitive } from '../../exact/bigint.js';
import { dualBasis } from '../../exact/integer-matrix.js';
import { Rational } from '../../exact/rational.js';
import type { Reduced } from '../reduce.js';

/**
 * An integer point inside a chamber, in the reduced coordinates: from the basis's vertex, a step along each edge in
 * turn, each short enough to cross no row that the earlier ones left.
 */
export function interiorPoint({ rows }: Reduced, basis: Int32Array, isPositive: (row: number) => boolean): bigint[] {
  const edges = dualBasis(Array.from(basis, (row) => rows[row]));
  let point = new Array<bigint>(basis.length).fill(0n);
  let values = rows.map(() => 0n);
  edges.forEach((dual, k) => {
    const edge = isPositive(basis[k]) ? dual : dual.map((entry) => -entry);
    const changes = rows.map((row) => dot(row, edge));
    let scale = 1n;
    values.forEach((value, j) => {
      if (value !== 0n && value < 0n !== changes[j] < 0n) scale = max(scale, abs(changes[j]) / abs(value) + 1n);
    });
    point = point.map((entry, c) => scale * entry + edge[c]);
    values = values.map((value, j) => scale * value + changes[j]);
  });
  return primitive(point);
}

/** A reduced point in the input's coordinates. */
export function inputCoordinates({ columns, dimension, affine }: Reduced, point: readonly bigint[]): string[] {
  const coordinates = new Array<string>(dimension).fill('0');
  const scale = affine ? point[point.length - 1] : 1n;
  columns.forEach((column, c) => {
    if (column < dimension) coordinates[column] = Rational.of(point[c], scale).toString();
  });
  return coordinates;
}
