// Loads the routines in wasm/ with the tables of one job.
import { instantiate } from '../../backends/cpu/wasm.js';
import type { OrbitJob } from './plan.js';
import binary from './wasm/index.as.ts?wasm';
import { inversesUpTo } from './whitney.js';

type Address = { value: number };

/** Each is described where it is defined. */
interface Exports {
  allocate(bytes: number): number;
  prepareState(hyperplanes: number, moduli: number): void;
  prepareField(prime: number): void;
  prepareRestriction(residuesAt: number, dimension: number): void;
  prepareShares(ownAt: number, pairsAt: number, stride: number, moduliAt: number, reciprocalsAt: number): void;
  prepareMoves(): void;
  preparePlanes(): void;
  addLink(options: number, imagesAt: number, marksAt: number, optionOfAt: number): void;

  flatAt: Address;
  findFlatBasis(rank: number): void;
  flatBasisAt: Address;
  restrictToFlat(rank: number): number;
  clearCovers(): void;
  addToCover(cover: number, hyperplane: number): void;

  chooseCovers(covers: number, mostColoured: number): number;
  chosenCover(chosen: number): number;
  lotOf(chosen: number, bits: number): number;
  move(chosen: number): number;
  movedAt: Address;

  gatherLines(lines: number): void;
  findPoints(chosen: number, lines: number): number;
  addPoint(point: number, added: number): void;
  addLine(chosen: number, points: number): void;
  takeSum(index: number): number;
}

export interface Routines {
  calls: Exports;
  /** Views of the routines' memory, each from the address of the same name. */
  flat: Uint16Array;
  flatBasis: Int16Array;
  moved: Uint16Array;
}

/** For each x up to the number of hyperplanes, the residues of 1 / x. */
export function reciprocalTable({ rows, moduli }: OrbitJob): Uint16Array {
  const table = new Uint16Array((rows.length + 1) * moduli.length);
  moduli.forEach((modulus, k) =>
    inversesUpTo(rows.length, modulus).forEach((inverse, x) => (table[x * moduli.length + k] = inverse)),
  );
  return table;
}

export function loadRoutines(job: OrbitJob): Routines {
  const { rows, modular, colours, moves, moduli } = job;
  const calls = instantiate<Exports>(binary);
  const copy = (table: Uint8Array | Uint16Array): number => {
    const at = calls.allocate(table.byteLength);
    new Uint8Array(calls.memory.buffer).set(new Uint8Array(table.buffer, table.byteOffset, table.byteLength), at);
    return at;
  };
  calls.prepareState(rows.length, moduli.length);
  if (modular) {
    calls.prepareField(modular.prime);
    calls.prepareRestriction(copy(modular.residues), rows[0].length);
  }
  const moduliAt = copy(Uint16Array.from(moduli));
  calls.prepareShares(copy(colours.own), copy(colours.pairs), colours.stride, moduliAt, copy(reciprocalTable(job)));
  calls.prepareMoves();
  for (const { options, images, marks, optionOf } of moves)
    calls.addLink(options, copy(images), copy(marks), copy(optionOf));
  calls.preparePlanes();

  // Nothing is allocated from here on, so the views stay valid.
  const { buffer } = calls.memory;
  return {
    calls,
    flat: new Uint16Array(buffer, calls.flatAt.value),
    flatBasis: new Int16Array(buffer, calls.flatBasisAt.value),
    moved: new Uint16Array(buffer, calls.movedAt.value),
  };
}
