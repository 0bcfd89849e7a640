// Checks an arrangement or a zonotope, and scales its rows to integers.
import type { Generators, Hyperplanes } from '../arrangement/reduce.js';
import { decimalDigits } from '../arrangement/rounded.js';
import { InputError } from '../errors.js';
import { lcm } from '../exact/bigint.js';
import { LIMITS } from '../limits.js';
import { readFields } from './fields.js';
import { readList, readNumber, readRow, requireLength } from './numbers.js';

function readRows(value: unknown, key: string): { rows: ReturnType<typeof readRow>[]; dimension: number } {
  const lists = readList(value, key);
  const dimension = lists.length > 0 ? readList(lists[0], `${key}[0]`).length : 0;
  if (dimension > LIMITS.dimension) {
    throw new InputError(`${key}[0] has dimension ${dimension}; the limit is ${LIMITS.dimension}`);
  }
  const rows = Array.from(lists, (entry, i) => {
    const place = `${key}[${i}]`;
    const list = readList(entry, place);
    requireLength(list, place, dimension, `${key}[0] has ${dimension}`);
    return readRow(list, place);
  });
  return { rows, dimension };
}

/** A checkpoint holds a hash of the hyperplanes' keys, so `digits` must not be listed among them. */
function withDigits<T extends Hyperplanes>(hyperplanes: T, rows: unknown, offsets: unknown = []): T {
  const value = Math.max(...[rows, [offsets]].map((lists) => decimalDigits(lists as ArrayLike<ArrayLike<unknown>>)));
  return Object.defineProperty(hyperplanes, 'digits', { value });
}

export function readArrangement(value: unknown): Hyperplanes {
  const fields = readFields(value, 'the arrangement', ['normals', 'offsets', 'meta', '$schema']);
  const { rows, dimension } = readRows(fields.normals, 'normals');
  const central = { rows: rows.map((row) => row.integers), dimension, affine: false };
  if (fields.offsets === undefined) return withDigits(central, fields.normals);

  const offsets = readList(fields.offsets, 'offsets');
  requireLength(offsets, 'offsets', rows.length, `there are ${rows.length} normals`);
  const extended = rows.map(({ integers, denominator }, i) => {
    const offset = readNumber(offsets[i], `offsets[${i}]`);
    return [...integers.map((entry) => entry * offset.denominator), offset.numerator * denominator];
  });
  const isCentral = extended.every((row) => row[dimension] === 0n);
  return withDigits(isCentral ? central : { rows: extended, dimension, affine: true }, fields.normals, offsets);
}

export function readZonotope(value: unknown): Generators {
  const fields = readFields(value, 'the zonotope', ['generators', 'center', 'meta', '$schema']);
  const { rows, dimension } = readRows(fields.generators, 'generators');
  const given = fields.center === undefined ? undefined : readList(fields.center, 'center', LIMITS.dimension);
  if (given && rows.length > 0) requireLength(given, 'center', dimension, `generators[0] has ${dimension}`);
  const all = given ? [...rows, readRow(given, 'center')] : rows;
  const denominator = all.reduce((common, row) => lcm(common, row.denominator), 1n);
  const scaled = all.map((row) => row.integers.map((entry) => entry * (denominator / row.denominator)));
  const centre = given && scaled.pop();
  const generators = {
    rows: scaled,
    dimension: centre?.length ?? dimension,
    affine: false,
    denominator,
    ...(centre && { centre }),
  };
  return withDigits(generators, fields.generators);
}
