// Checks the key `q` of a matrix problem, which is a list of rows or a list of entries.
import { InputError } from '../../errors.js';
import { readFields } from '../../input/fields.js';
import type { ItemReader } from '../../input/items.js';
import { isList, readInteger, readList, readVector, requireLength, type Vector } from '../../input/numbers.js';
import { LIMITS } from '../../limits.js';
import type { Numeric, NumericMatrix, SparseMatrix } from '../../types.js';

/** A square matrix row by row; or with `places`, only the entries at those rows and columns, where repeats add up. */
export interface ParsedMatrix extends Vector {
  places?: { rows: Int32Array; columns: Int32Array };
}

const entriesOf = new WeakMap<object, SparseMatrix>();

/** An ordinary list of rows that costs nothing until a row is looked at. Until then, solving reads `sparse` instead. */
export function rowsOnDemand(sparse: SparseMatrix, build: () => Numeric[][]): NumericMatrix {
  const rows = new Array<Numeric[]>(sparse.size);
  const fill = (): Numeric[][] => {
    entriesOf.delete(rows);
    build().forEach((value, i) => Object.defineProperty(rows, i, { value, writable: true }));
    return rows;
  };
  for (let i = 0; i < sparse.size; i++) {
    Object.defineProperty(rows, i, {
      get: () => fill()[i],
      set: (row) => (fill()[i] = row),
      enumerable: true,
      configurable: true,
    });
  }
  entriesOf.set(rows, sparse);
  return rows;
}

function readSparse(value: unknown, place: string, items: ItemReader): ParsedMatrix {
  const fields = readFields(value, place, ['size', 'entries']);
  const size = readInteger(fields.size, `${place}.size`, 0, LIMITS.sparseSize);
  items.agree(size, place);
  const entries = readList(fields.entries, `${place}.entries`, LIMITS.matrixSize ** 2);
  const places = { rows: new Int32Array(entries.length), columns: new Int32Array(entries.length) };
  const index = (given: unknown, e: number): number =>
    Number.isInteger(given) && (given as number) >= 0 && (given as number) < size
      ? (given as number)
      : readInteger(given, `an index of ${place}.entries[${e}]`, 0, size - 1);
  const values = Array.from(entries, (entry, e) => {
    if (!isList(entry) || entry.length !== 3)
      throw new InputError(`${place}.entries[${e}] must be [row, column, value]`);
    places.rows[e] = index(entry[0], e);
    places.columns[e] = index(entry[1], e);
    return entry[2];
  });
  return { ...readVector(values, (e) => `${place}.entries[${e}][2]`), places };
}

export function readMatrix(value: unknown, place: string, items: ItemReader): ParsedMatrix {
  if (typeof value === 'object' && value !== null) {
    const sparse = isList(value) ? (items.asListed ? undefined : entriesOf.get(value)) : value;
    if (sparse) return readSparse(sparse, place, items);
  }
  const rows = readList(value, place, LIMITS.matrixSize);
  const size = rows.length;
  items.agree(size, place);
  const lists = Array.from(rows, (row, i) => {
    const list = readList(row, `${place}[${i}]`);
    requireLength(list, `${place}[${i}]`, size, `${place} has ${size}`);
    return list;
  });
  const entries = new Array<unknown>(size * size);
  lists.forEach((row, i) => {
    for (let j = 0; j < size; j++) entries[i * size + j] = row[j];
  });
  return readVector(entries, (index) => `${place}[${Math.floor(index / size)}][${index % size}]`);
}
