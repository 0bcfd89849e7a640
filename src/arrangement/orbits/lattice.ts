// Finds a small prime modulo which the arrangement has the same flats. Any prime above all of its largest minors will
// do: the same sets of rows are then bases, and the bases decide the flats.
import { abs, dot, floorDivide, gcd, max, primitive } from '../../exact/bigint.js';
import { integerInverse } from '../../exact/integer-matrix.js';
import type { Normals } from '../normals.js';

/**
 * A row has at most LIMITS.dimension + 1 = 33 entries. With a larger prime, a sum of that many products of residues that
 * are centred on 0 could exceed 2^31. It has 14 bits.
 */
export const LARGEST_PRIME = 16_127;

export interface ModularRows {
  prime: number;
  /** Each row's residues, from 0 up, one row after another. */
  residues: Uint16Array;
}

/** A triangular basis of the lattice that the rows generate, as in Hermite's form. Undefined if they do not span. */
function latticeBasis(rows: Normals): bigint[][] | undefined {
  const dimension = rows[0].length;
  const basis = Array.from({ length: dimension }, () => new Array<bigint>(dimension).fill(0n));
  const remainder = (row: readonly bigint[], by: bigint[], column: number): bigint[] => {
    const quotient = floorDivide(row[column], by[column]);
    return quotient === 0n ? (row as bigint[]) : row.map((entry, c) => entry - quotient * by[c]);
  };
  for (let row of rows) {
    for (let column = 0; column < dimension; column++) {
      const before = basis[column];
      // This is Euclid's algorithm on one column, carried out on whole rows.
      if (before[column] !== 0n) row = remainder(row, before, column);
      else if (row[column] < 0n) row = row.map((entry) => -entry);
      while (row[column] !== 0n) {
        const rest = remainder(basis[column], row as bigint[], column);
        basis[column] = row as bigint[];
        row = rest;
      }
      if (basis[column] === before) continue;
      // Reducing the changed row by the later ones keeps its entries from growing.
      for (let later = column + 1; later < dimension; later++)
        if (basis[later][later] !== 0n) basis[column] = remainder(basis[column], basis[later], later);
    }
  }
  return basis.every((row, column) => row[column] !== 0n) ? basis : undefined;
}

/**
 * The rows in a basis of the lattice that `generators` span. Each is scaled, up or down, to the shortest lattice vector on
 * its line. Neither step changes a flat, so any generators will do, and they decide only how small the minors are.
 */
function inLattice(rows: Normals, generators: Normals): Normals | undefined {
  const basis = latticeBasis(generators);
  if (!basis) return undefined;
  const { columns } = integerInverse(basis)!;
  return rows.map((row) => primitive(columns.map((column) => dot(row, column))));
}

/**
 * No largest minor has a greater square. With Q = Σ v vᵀ, Hadamard's inequality in the metric Q⁻¹ says that a minor
 * squared is at most det Q times the product of its rows' vᵀQ⁻¹v. Unlike the plain inequality, this does not depend on
 * how skewed the coordinates are.
 */
export function squaredMinorBound(rows: Normals): bigint {
  const columns = rows[0].map((_, c) => rows.map((row) => row[c]));
  const moments = columns.map((first) => columns.map((second) => dot(first, second)));
  // Q is positive definite, so elimination swaps no rows, and the divisor is det Q.
  const { columns: adjugate, divisor: determinant } = integerInverse(moments)!;
  // These are the vᵀQ⁻¹v times det Q, so a product of d of them has d − 1 such factors too many.
  const leverages = rows.map((row) =>
    dot(
      row,
      adjugate.map((column) => dot(row, column)),
    ),
  );
  const largest = leverages.sort((a, b) => Number(b - a)).slice(0, columns.length);
  // A minor's square is whole, so the quotient may be rounded down.
  return largest.reduce((product, leverage) => product * leverage) / determinant ** BigInt(columns.length - 1);
}

/**
 * A cheap lower bound on the square of the largest minor, under any scaling of the rows. Each coordinate in a basis of
 * rows is a minor, and no scaling changes a cross-ratio of four of them. It reads only the two rows after the basis.
 */
export function leastSquaredMinor(coordinates: Normals): bigint {
  const [first, second] = coordinates.slice(coordinates[0].length);
  let least = 1n;
  for (let c = 1; second && c < first.length; c++) {
    const above = abs(first[0] * second[c]);
    const below = abs(first[c] * second[0]);
    if (above > 0n && below > 0n) least = max(least, max(above, below) / gcd(above, below));
  }
  return least;
}

export function isPrime(value: number): boolean {
  for (let divisor = 2; divisor * divisor <= value; divisor++) if (value % divisor === 0) return false;
  return value > 1;
}

/**
 * In each orbit, the rows of the commonest length. A change of coordinates that is not unimodular leaves some rows with
 * a common factor that the others lack, and their lattice is then finer than it need be.
 */
export function typicalRows(rows: Normals, orbits: Int32Array, lengths: Float64Array): Normals {
  const classes = new Map<string, number[]>();
  orbits.forEach((orbit, row) => {
    const key = `${orbit} ${(lengths[row] / lengths[orbit]).toPrecision(6)}`;
    if (!classes.has(key)) classes.set(key, []);
    classes.get(key)!.push(row);
  });
  const commonest = new Map<number, number[]>();
  for (const members of classes.values()) {
    const orbit = orbits[members[0]];
    if (members.length > (commonest.get(orbit)?.length ?? 0)) commonest.set(orbit, members);
  }
  return [...commonest.values()].flat().map((row) => rows[row]);
}

/**
 * The rows modulo the least odd prime above their minors, or undefined if that exceeds LARGEST_PRIME. The minors are
 * those in the lattice of all rows, or in that of the `typical` ones if they are smaller there.
 */
export function modularRows(rows: Normals, typical: Normals): ModularRows | undefined {
  let best: { rows: Normals; bound: bigint } | undefined;
  for (const generators of typical.length < rows.length ? [rows, typical] : [rows]) {
    const restated = inLattice(rows, generators);
    if (!restated) continue;
    const bound = squaredMinorBound(restated);
    if (!best || bound < best.bound) best = { rows: restated, bound };
  }
  let prime = 3;
  while (prime <= LARGEST_PRIME && (prime * prime <= best!.bound || !isPrime(prime))) prime += 2;
  if (prime > LARGEST_PRIME) return undefined;
  const modulus = BigInt(prime);
  const residues = Uint16Array.from(best!.rows.flat(), (entry) => Number(((entry % modulus) + modulus) % modulus));
  return { prime, residues };
}
