// Reads an array in NumPy's .npy format.
import { InputError, quote } from '../../errors.js';
import type { Numeric } from '../../types.js';
import { numberGrid, type Grid } from '../grid.js';
import { FLOAT16, FLOAT32, shortestDecimal } from './narrow-floats.js';
import { startsWith, type Notify } from '../text.js';

const MAGIC = [0x93, ...new TextEncoder().encode('NUMPY')];

type Getter = (view: DataView, at: number, littleEndian: boolean) => number | bigint;

const GETTERS: Record<string, Getter> = {
  // NumPy takes any byte but 0 for True, and masks from images store 255.
  b1: (view, at) => Number(view.getUint8(at) !== 0),
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u8: (view, at, little) => view.getBigUint64(at, little),
  i8: (view, at, little) => view.getBigInt64(at, little),
  f2: (view, at, little) => shortestDecimal(view.getUint16(at, little), FLOAT16),
  f4: (view, at, little) => shortestDecimal(view.getUint32(at, little), FLOAT32),
  f8: (view, at, little) => view.getFloat64(at, little),
};

export function isNpy(bytes: Uint8Array): boolean {
  return startsWith(bytes, MAGIC);
}

function readHeader(bytes: Uint8Array): {
  view: DataView;
  dataAt: number;
  fortran: boolean;
  shape: number[];
  little: boolean;
  kind: string;
} {
  if (!isNpy(bytes) || bytes.length < 12) throw new InputError('the file does not start as a NumPy .npy file does');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const headerAt = bytes[6] === 1 ? 10 : 12;
  const dataAt = headerAt + (bytes[6] === 1 ? view.getUint16(8, true) : view.getUint32(8, true));
  const header = new TextDecoder().decode(bytes.subarray(headerAt, Math.min(dataAt, 4096)));
  const order = /['"]fortran_order['"]:\s*(True|False)/.exec(header)?.[1];
  const shapeText = /['"]shape['"]:\s*\(([\d,L\s]*)\)/.exec(header)?.[1];
  if (!order || shapeText === undefined) throw new InputError('the .npy header is damaged');
  const [, endian, kind = 'a record type'] = /['"]descr['"]:\s*['"]([<>|=]?)([^'"]*)['"]/.exec(header) ?? [];
  return {
    view,
    dataAt,
    fortran: order === 'True',
    shape: (shapeText.match(/\d+/g) ?? []).map(Number),
    little: endian !== '>',
    kind,
  };
}

/** Reads an array that holds one short string, as SciPy stores the name of a sparse format. */
export function readNpyText(bytes: Uint8Array): string {
  const { dataAt } = readHeader(bytes);
  return new TextDecoder().decode(bytes.subarray(dataAt, dataAt + 64)).replaceAll('\0', '');
}

export interface NpyArray {
  shape: number[];
  length: number;
  complex: boolean;
  boolean: boolean;
  /** The entry at this index, counted row by row. `part` is 1 for its imaginary part. */
  at(index: number, part?: number): Numeric;
}

export function readNpyArray(bytes: Uint8Array, notify: Notify): NpyArray {
  const { view, dataAt, fortran, shape, little, kind } = readHeader(bytes);
  const complex = kind === 'c8' || kind === 'c16';
  const itemBytes = Number(kind.slice(1));
  const own = complex ? `f${itemBytes / 2}` : kind;
  if (!Object.hasOwn(GETTERS, own))
    throw new InputError(`the array's type is ${quote(kind)}; save it as integers or floats`);
  const length = shape.reduce((product, extent) => product * extent, 1);
  if (length * itemBytes !== bytes.length - dataAt) {
    throw new InputError(
      `the header claims ${shape.join(' × ') || 1} entries, but the file has ${Math.max(0, bytes.length - dataAt)} bytes of data`,
    );
  }
  if (own[0] === 'f') notify('each float was read as the shortest decimal that prints it');
  const inFortranOrder = (index: number): number => {
    let place = 0;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      place = place * shape[axis] + (index % shape[axis]);
      index = Math.floor(index / shape[axis]);
    }
    return place;
  };
  const at = (index: number, part = 0): Numeric => {
    const value = GETTERS[own](
      view,
      dataAt + ((fortran ? inFortranOrder(index) : index) + part / 2) * itemBytes,
      little,
    );
    return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  };
  return { shape, length, complex, boolean: kind === 'b1', at };
}

export function npyGrid(bytes: Uint8Array, transpose: boolean, notify: Notify): Grid {
  const { shape, length, complex, at } = readNpyArray(bytes, notify);
  if (shape.length < 1 || shape.length > 2)
    throw new InputError(`the array has ${shape.length} dimensions; it needs 1 or 2`);
  if (length === 0) throw new InputError('the array is empty');
  const [height, width = 1] = shape;
  const [rowCount, columnCount] = transpose ? [width, height] : [height, width];
  const gridOf = (part: number): Grid =>
    numberGrid(rowCount, columnCount, (columns, allowMissing) =>
      columns.map((column) =>
        Array.from({ length: rowCount }, (_, row) => {
          const value = at(transpose ? column * width + row : row * width + column, part);
          if (typeof value !== 'number' || Number.isFinite(value)) return value;
          if (allowMissing && Number.isNaN(value)) return undefined;
          throw new InputError(
            `entry [${transpose ? `${column}, ${row}` : `${row}, ${column}`}] is ${value}, not a finite number`,
          );
        }),
      ),
    );
  return complex ? { ...gridOf(0), imaginary: gridOf(1) } : gridOf(0);
}
