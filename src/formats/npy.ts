import { InputError, quote } from '../errors.js';
import type { Numeric } from '../types.js';
import type { Grid } from './table.js';
import { startsWith, type Notify } from './text.js';

const MAGIC = [0x93, ...new TextEncoder().encode('NUMPY')];

type Getter = (view: DataView, at: number, littleEndian: boolean) => number | bigint;

/** The shortest decimal that a narrow float prints as, given what rounds a number to that width. */
function shortest(value: number, narrow: (value: number) => number): number {
  if (Number.isInteger(value) || !Number.isFinite(value)) return value;
  let [low, high] = [1, 9];
  while (low < high) {
    const digits = (low + high) >> 1;
    if (narrow(Number(value.toPrecision(digits))) === value) high = digits;
    else low = digits + 1;
  }
  return Number(value.toPrecision(high));
}

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const step = (1 << Math.max(exponent, 1)) / (1 << 25);
  const value = exponent === 31 ? (fraction ? NaN : Infinity) : (fraction + (exponent > 0 ? 1024 : 0)) * step;
  return (bits >> 15 ? -1 : 1) * shortest(value, (near) => Math.round(near / step) * step);
}

const GETTERS: Record<string, Getter> = {
  b1: (view, at) => view.getUint8(at),
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u8: (view, at, little) => view.getBigUint64(at, little),
  i8: (view, at, little) => view.getBigInt64(at, little),
  f2: (view, at, little) => halfFloat(view.getUint16(at, little)),
  f4: (view, at, little) => shortest(view.getFloat32(at, little), Math.fround),
  f8: (view, at, little) => view.getFloat64(at, little),
};

export function isNpy(bytes: Uint8Array): boolean {
  return startsWith(bytes, MAGIC);
}

export function readNpy(bytes: Uint8Array, notify: Notify): Grid {
  if (!isNpy(bytes) || bytes.length < 12) throw new InputError('the file does not start as a NumPy .npy file does');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const headerAt = bytes[6] === 1 ? 10 : 12;
  const dataAt = headerAt + (bytes[6] === 1 ? view.getUint16(8, true) : view.getUint32(8, true));
  const header = new TextDecoder().decode(bytes.subarray(headerAt, Math.min(dataAt, 4096)));
  const order = /['"]fortran_order['"]:\s*(True|False)/.exec(header)?.[1];
  const shapeText = /['"]shape['"]:\s*\(([\d,L\s]*)\)/.exec(header)?.[1];
  if (!order || shapeText === undefined) throw new InputError('the .npy header is damaged');
  const [, endian, kind = 'a record type'] = /['"]descr['"]:\s*['"]([<>|=]?)([^'"]*)['"]/.exec(header) ?? [];
  if (!Object.hasOwn(GETTERS, kind))
    throw new InputError(`the array's type is ${quote(kind)}; save it as integers or floats`);

  const shape = (shapeText.match(/\d+/g) ?? []).map(Number);
  if (shape.length < 1 || shape.length > 2)
    throw new InputError(`the array has ${shape.length} dimensions; it needs 1 or 2`);
  const [rowCount, width = 1] = shape;
  const itemBytes = Number(kind[1]);
  if (rowCount * width === 0) throw new InputError('the array is empty');
  if (rowCount * width * itemBytes !== bytes.length - dataAt) {
    throw new InputError(
      `the header claims ${rowCount} × ${width} entries, but the file has ${Math.max(0, bytes.length - dataAt)} bytes of data`,
    );
  }
  if (kind[0] === 'f') notify('each float was read as the shortest decimal that prints it');

  const entry = (row: number, column: number): Numeric => {
    const index = order === 'True' ? column * rowCount + row : row * width + column;
    const value = GETTERS[kind](view, dataAt + index * itemBytes, endian !== '>');
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
    return value;
  };
  const numeric = Array.from({ length: width }, (_, c) => c);
  const read: Grid['read'] = (columns, allowMissing) =>
    columns.map((column) =>
      Array.from({ length: rowCount }, (_, row) => {
        const value = entry(row, column);
        if (typeof value !== 'number' || Number.isFinite(value)) return value;
        if (allowMissing && Number.isNaN(value)) return undefined;
        throw new InputError(`entry [${row}, ${column}] is ${value}, not a finite number`);
      }),
    );
  return { names: numeric.map(String), rowCount, numeric, read };
}
