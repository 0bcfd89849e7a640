// Restricts the arrangement to a flat in long integers, for minors that are too large for a small prime. It does what
// wasm/restrict.as.ts and `findPoints` in wasm/plane.as.ts do.
import { abs, bitLength, dot, floorDivide, max } from '../../exact/bigint.js';
import { firstIndependent, orthogonalTo } from '../../exact/integer-matrix.js';
import type { Restriction } from './flats-cpu.js';
import type { OrbitJob } from './plan.js';
import type { Routines } from './routines.js';

interface Cover {
  /** The restriction of any of the hyperplanes that it adds. */
  normal: bigint[];
  added: number;
}

/**
 * Stands for the fraction, if no denominator has more than `bits` bits. Two such fractions that differ are more than
 * 2^(−2 · bits) apart, so they differ within that many binary places. This is far quicker than their lowest terms.
 */
export function fractionKey(numerator: bigint, denominator: bigint, bits: number): bigint {
  return floorDivide((denominator < 0n ? -numerator : numerator) << BigInt(2 * bits), abs(denominator));
}

export class ExactRestriction implements Restriction {
  private covers: Cover[] = [];
  /** No entry of a restricted hyperplane has more bits. */
  private bits = 0;

  constructor(
    private readonly job: OrbitJob,
    private readonly routines: Routines,
  ) {}

  findCovers(): number {
    const { calls } = this.routines;
    const normals = this.restrictedRows();
    this.bits = bitLength(normals.flat().map(abs).reduce(max));
    this.covers = [];
    calls.clearCovers();
    const numbers = new Map<string, number>();
    normals.forEach((normal, hyperplane) => {
      const lead = normal.find((entry) => entry !== 0n);
      if (lead === undefined) return;
      const key = normal.map((entry) => fractionKey(entry, lead, this.bits).toString(32)).join();
      if (!numbers.has(key)) numbers.set(key, this.covers.push({ normal, added: 0 }));
      const cover = numbers.get(key)!;
      this.covers[cover - 1].added++;
      calls.addToCover(cover, hyperplane);
    });
    return this.covers.length;
  }

  findPoints(chosen: number): number {
    const own = this.covers[this.routines.calls.chosenCover(chosen) - 1];
    const line = own.normal;
    const pivot = line.findIndex((entry) => entry !== 0n);
    const first = (pivot + 1) % 3;
    const second = (pivot + 2) % 3;
    const points = new Map<string, number>();
    for (const { normal, added } of this.covers) {
      if (normal === line) continue;
      const numerator = normal[first] * line[pivot] - line[first] * normal[pivot];
      const denominator = normal[second] * line[pivot] - line[second] * normal[pivot];
      // A Map hashes only the low bits of a BigInt, and those of a key are often all zero, so it is given text.
      const key = denominator === 0n ? '∞' : fractionKey(numerator, denominator, 2 * this.bits + 1).toString(32);
      points.set(key, (points.get(key) ?? 0) + added);
    }
    [...points.values()].forEach((added, point) => this.routines.calls.addPoint(point, added));
    return points.size;
  }

  /** Every hyperplane in the coordinates of a basis of the current flat. */
  private restrictedRows(): bigint[][] {
    const { rows, moduli } = this.job;
    const { flat } = this.routines;
    const dimension = rows[0].length;
    const member = (index: number): bigint[] => rows[flat[1 + moduli.length + index]] as bigint[];
    const independent = firstIndependent(flat[0], dimension, member).rows.map(member);
    const basis = orthogonalTo(independent, dimension)!.vectors;
    return rows.map((row) => basis.map((vector) => dot(row, vector)));
  }
}
