import { InputError } from '../errors.js';
import { fromIntegers, isZero, signsOf } from '../exact/int-vector.js';
import type { Rational } from '../exact/rational.js';
import { LIMITS } from '../limits.js';
import type { Fields } from './fields.js';
import { describe, readList, readNumber, readNumbers, readVector, requireLength, type Vector } from './numbers.js';
import type { ItemReader } from './objective.js';

/** The types that choose a point, and not a subset. */
export const POINT_KEYS = {
  halfspaces: ['normals', 'offsets', 'weights'],
  classify: ['points', 'classes', 'weights'],
  depth: ['points', 'at'],
} as const;

export type PointBody = { columns: Vector[] } & (
  | { type: 'halfspaces'; weights: Vector; offsets?: Vector }
  | { type: 'classify'; weights: Vector; classes: Int8Array }
  | { type: 'depth'; at?: Rational[] }
);

/** A list of at least `least` rows, one for each item, as its columns. */
export function readColumns(value: unknown, place: string, items: ItemReader, least: number): Vector[] {
  const rows = Array.from(items.list(value, place), (row, i) => readList(row, `${place}[${i}]`));
  if (rows.length < least) throw new InputError(`${place} has ${rows.length} rows, and needs at least ${least}`);
  const width = rows[0]?.length ?? 0;
  if (width >= LIMITS.dimension)
    throw new InputError(`${place}[0] has ${width} coordinates; the limit is ${LIMITS.dimension - 1}`);
  const ragged = rows.findIndex(({ length }) => length !== width);
  if (ragged >= 0) requireLength(rows[ragged], `${place}[${ragged}]`, width, `${place}[0] has ${width}`);
  return Array.from({ length: width }, (_, j) =>
    readVector(
      rows.map((row) => row[j]),
      (i) => `${place}[${i}][${j}]`,
    ),
  );
}

function readClass(value: unknown, i: number): number {
  if (value === 0 || value === 1 || typeof value === 'boolean') return Number(value);
  const number = readNumber(value, `classes[${i}]`).toString();
  if (number === '0' || number === '1') return Number(number);
  throw new InputError(`classes[${i}] must be 0 or 1, not ${describe(value)}`);
}

export function readPointBody(type: keyof typeof POINT_KEYS, fields: Fields, items: ItemReader): PointBody {
  const key = POINT_KEYS[type][0];
  const columns = readColumns(fields[key], key, items, type === 'halfspaces' ? 0 : 1);
  if (type === 'depth') {
    if (columns.length === 0) throw new InputError('points[0] has no coordinates');
    if (fields.at === undefined) return { type, columns };
    const point = readList(fields.at, 'at');
    requireLength(point, 'at', columns.length, `each point has ${columns.length}`);
    return { type, columns, at: readNumbers(point, 'at') };
  }
  const weights =
    fields.weights === undefined
      ? { integers: fromIntegers(new Int8Array(items.size!).fill(1)), denominator: 1n }
      : items.vector(fields.weights, 'weights');
  if (type === 'halfspaces') {
    const offsets = fields.offsets === undefined ? undefined : items.vector(fields.offsets, 'offsets');
    return { type, columns, weights, offsets: offsets && !isZero(offsets.integers) ? offsets : undefined };
  }
  const negative = signsOf(weights.integers).indexOf(-1);
  if (negative >= 0)
    throw new InputError(`weights[${negative}] is negative; in classify a weight is the cost of an error`);
  return {
    type,
    columns,
    weights,
    classes: Int8Array.from(Array.from(items.list(fields.classes, 'classes'), readClass)),
  };
}
