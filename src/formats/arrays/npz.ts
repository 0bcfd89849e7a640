// Reads an .npz archive: one of NumPy's arrays, or a sparse matrix of SciPy's.
import { InputError, listed, needsOption, quote } from '../../errors.js';
import { Entries } from '../entries.js';
import type { Grid } from '../grid.js';
import { npyGrid, readNpyArray, readNpyText, type NpyArray } from './npy.js';
import type { Notify } from '../text.js';
import { readZip, type ZipEntry } from './zip.js';

type Arrays = Map<string, ZipEntry>;

/** Reads the arrays that scipy.sparse.save_npz writes as one matrix. */
function readSparse(arrays: Arrays, transpose: boolean, notify: Notify): Grid {
  const array = (name: string): NpyArray => {
    if (!arrays.has(name)) throw new InputError(`the sparse matrix has no array ${quote(name)}`);
    return readNpyArray(arrays.get(name)!.unpack(), notify);
  };
  const whole = (name: string, least: number, most: number): number[] => {
    const { length, at } = array(name);
    return Array.from({ length }, (_, i) => {
      const value = at(i);
      if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
      throw new InputError(
        `in the sparse matrix, ${name}[${i}] is ${value}, not a whole number from ${least} to ${most}`,
      );
    });
  };
  const format = readNpyText(arrays.get('format')!.unpack());
  const shape = whole('shape', 1, Number.MAX_SAFE_INTEGER);
  if (shape.length < 1 || shape.length > 2)
    throw new InputError(`the sparse array has ${shape.length} dimensions; it needs 1 or 2`);
  const [height, width = 1] = shape;
  const data = array('data');
  if (data.complex) throw new InputError('the sparse matrix is complex; save it dense');
  const entries = new Entries();
  const truths = new Map<number, Set<number>>();
  const add = (i: number, j: number, index: number): void => {
    const value = index < data.length ? data.at(index) : NaN;
    if (!(i < height && j < width) || (typeof value === 'number' && !Number.isFinite(value))) {
      throw new InputError(`entry ${index} of the sparse matrix is missing, outside its shape, or not a finite number`);
    }
    if (data.boolean) {
      // SciPy adds booleans by a logical or, so a cell gets its True only once.
      const row = truths.get(i) ?? new Set<number>();
      if (value === 0 || row.has(j)) return;
      truths.set(i, row.add(j));
    }
    entries.add(i, j, value);
  };

  if (format === 'coo') {
    const both = arrays.has('coords') ? whole('coords', 0, Infinity) : undefined;
    const [rows, columns] = both
      ? [both.slice(0, data.length), both.slice(data.length)]
      : ['row', 'col'].map((name) => whole(name, 0, Infinity));
    for (let e = 0; e < Math.max(rows.length, data.length); e++)
      add(rows[e], both && width === 1 ? (columns[e] ?? 0) : columns[e], e);
  } else if (format === 'csr' || format === 'csc' || format === 'bsr') {
    const [tall, wide] = format === 'bsr' ? data.shape.slice(1) : [1, 1];
    const indices = whole('indices', 0, Infinity);
    const starts = whole('indptr', 0, indices.length);
    if (starts.some((start, i) => start < starts[i - 1]) || !(tall * wide > 0))
      throw new InputError('in the sparse matrix, indptr does not rise');
    for (let line = 0; line + 1 < starts.length; line++) {
      for (let e = starts[line] * tall * wide; e < starts[line + 1] * tall * wide; e++) {
        const i = line * tall + (Math.floor(e / wide) % tall);
        const j = indices[Math.floor(e / (tall * wide))] * wide + (e % wide);
        // SciPy stores a vector as one row, and it is read as one column, as a dense vector is.
        if (format === 'csc' || shape.length === 1) add(j, i, e);
        else add(i, j, e);
      }
    }
  } else if (format === 'dia') {
    const length = data.shape[1] ?? 0;
    whole('offsets', -Infinity, Infinity).forEach((offset, d) => {
      for (let j = Math.max(0, offset); j < Math.min(length, width, height + offset); j++)
        add(j - offset, j, d * length + j);
    });
  } else throw new InputError(`the sparse format ${quote(format)} is not known; save it as CSR`);
  const repeats = data.boolean ? 'True is 1, however often it is repeated' : 'repeated entries add up';
  notify(`read as a SciPy sparse matrix of ${height} × ${width}; ${repeats}`);
  return entries.grid(height, width, transpose);
}

export function readNpz(
  bytes: Uint8Array,
  { array: wanted, transpose = false }: { array?: string; transpose?: boolean },
  notify: Notify,
): Grid {
  const files = readZip(bytes);
  const arrays: Arrays = new Map(
    files.flatMap((file) => (file.name.endsWith('.npy') ? [[file.name.slice(0, -4), file]] : [])),
  );
  if (arrays.size === 0)
    throw new InputError('the file is a zip archive that holds neither a NumPy array nor a workbook; unpack it first');
  if (wanted === undefined && ['format', 'shape', 'data'].every((name) => arrays.has(name)))
    return readSparse(arrays, transpose, notify);
  const names = listed([...arrays.keys()].map(quote), 30);
  if (wanted === undefined && arrays.size > 1)
    throw needsOption('array', `the file holds ${arrays.size} arrays, ${names}`, 'choose one with --array NAME');
  const chosen = wanted === undefined ? [...arrays.values()][0] : arrays.get(wanted.replace(/\.npy$/, ''));
  if (!chosen)
    throw needsOption(
      'array',
      `there is no array ${quote(wanted!)}; the file holds ${names}`,
      'give one of them to --array',
    );
  return npyGrid(chosen.unpack(), transpose, notify);
}
