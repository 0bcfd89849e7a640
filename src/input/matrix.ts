import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Numeric, NumericMatrix, SparseMatrix } from '../types.js';
import { readFields } from './fields.js';
import { isList, readInteger, readList, readVector, requireLength, type Vector } from './numbers.js';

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

function readSparse(value: unknown, place: string, agree: (size: number) => void): ParsedMatrix {
  const fields = readFields(value, place, ['size', 'entries']);
  const size = readInteger(fields.size, `${place}.size`, 0, LIMITS.sparseSize);
  agree(size);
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

/** `agree` checks the size against the problem's other vectors. With `asListed`, a list of rows is read as one. */
export function readMatrix(
  value: unknown,
  place: string,
  agree: (size: number) => void,
  asListed: boolean,
): ParsedMatrix {
  if (typeof value === 'object' && value !== null) {
    const sparse = isList(value) ? (asListed ? undefined : entriesOf.get(value)) : value;
    if (sparse) return readSparse(sparse, place, agree);
  }
  const rows = readList(value, place, LIMITS.matrixSize);
  const size = rows.length;
  agree(size);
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
