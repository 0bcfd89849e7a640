// Reads the lists of a problem that have one entry for each item, and checks that their lengths agree.
import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { readList, readVector, requireLength, type Vector } from './numbers.js';

/** Reads vectors that must all have one length, the number of items. */
export class ItemReader {
  private first?: { place: string; length: number };

  /** With `asListed`, a matrix that a file reader kept as its entries is read as the list of rows that it also is. */
  constructor(readonly asListed = false) {}

  get size(): number | undefined {
    return this.first?.length;
  }

  list(value: unknown, place: string): ArrayLike<unknown> {
    const list = readList(value, place);
    this.agree(list.length, place);
    return list;
  }

  agree(length: number, place: string): void {
    this.first ??= { place, length };
    requireLength({ length }, place, this.first.length, `${this.first.place} has ${this.first.length}`);
  }

  vector(value: unknown, place: string): Vector {
    return readVector(this.list(value, place), (i) => `${place}[${i}]`);
  }
}

/** Reads a list of at least `least` rows, one for each item, and returns its columns. */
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
