// Decides in integers whether a permutation of the hyperplanes is a symmetry: whether some linear map takes each normal
// to a multiple of its image.
import { dot, primitive } from '../../exact/bigint.js';
import { integerInverse } from '../../exact/integer-matrix.js';
import type { Normals } from '../normals.js';

/** Each row in the basis of the first rows, times one common factor. Undefined if the first rows are no basis. */
export function basisCoordinates(rows: Normals): bigint[][] | undefined {
  const inverse = integerInverse(rows.slice(0, rows[0].length) as bigint[][]);
  return inverse && rows.map((row) => inverse.columns.map((column) => dot(row, column)));
}

/**
 * Joins the columns in which a row is not zero, and returns each column's connected component. `onJoin` is told of each
 * row that joins two components, with a column from each and all the columns of the second.
 */
function joinColumns(
  coordinates: Normals,
  onJoin?: (row: readonly bigint[], first: number, second: number, joined: number[]) => void,
): number[] {
  const componentOf = [...coordinates[0].keys()];
  for (const row of coordinates) {
    const first = row.findIndex((entry) => entry !== 0n);
    row.forEach((entry, second) => {
      if (entry === 0n || componentOf[second] === componentOf[first]) return;
      const joined = [...componentOf.keys()].filter((column) => componentOf[column] === componentOf[second]);
      onJoin?.(row, first, second, joined);
      for (const column of joined) componentOf[column] = componentOf[first];
    });
  }
  return componentOf;
}

/** The arrangement is the direct sum of its components. This labels each row with its own. */
export function componentsOf(coordinates: Normals): number[] {
  const ofColumn = joinColumns(coordinates);
  return coordinates.map((row) => ofColumn[row.findIndex((entry) => entry !== 0n)]);
}

/**
 * A form of the rows that no change of coordinates and no scaling of a row alters. It is made from the rows by just such
 * changes, so two lists with the same form are images of each other. Undefined if the first rows are no basis.
 */
export function projectiveForm(rows: Normals): string | undefined {
  const coordinates = basisCoordinates(rows);
  if (!coordinates) return undefined;
  // The basis leaves each column's scale open. A row that joins two components fixes one ratio: it gets equal entries.
  let scales = coordinates[0].map(() => 1n);
  joinColumns(coordinates, (row, first, second, joined) => {
    const firstEntry = row[first] * scales[first];
    const secondEntry = row[second] * scales[second];
    scales = primitive(scales.map((scale, column) => scale * (joined.includes(column) ? firstEntry : secondEntry)));
  });
  return coordinates.map((row) => direction(row.map((entry, column) => entry * scales[column]))).join(';');
}

/** The same text for all nonzero multiples of a vector. */
export function direction(vector: readonly bigint[]): string {
  const isReversed = vector.find((entry) => entry !== 0n)! < 0n;
  return primitive(isReversed ? vector.map((entry) => -entry) : vector).join();
}
