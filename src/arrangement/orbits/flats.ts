// Stores flats of one rank, and adds up the weights of those that are equal.
//
// A flat is a record of 16-bit numbers: how many hyperplanes hold it, its weight's residue for each modulus, and those
// hyperplanes in rising order.

/** The length of the record that starts at `at`. */
export function recordLength(records: Uint16Array, at: number, moduli: number): number {
  return 1 + moduli + records[at];
}

/** The array if it has this length, and else a copy that does, with room to grow. */
export function withRoom<T extends Uint16Array | Uint32Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** The flats stay in the order in which they first came, which a checkpoint relies on. */
export class FlatTable {
  count = 0;
  private records = new Uint16Array(1024);
  /** Where each record starts, and where the last one ends. */
  private starts = new Uint32Array(64);
  /** A hash table with linear probing. A slot is a flat's hash and then its place counted from 1, or two zeros. */
  private slots = new Int32Array(128);

  constructor(private readonly moduli: readonly number[]) {}

  /** What the flats need. The arrays may have as much again in reserve. */
  get bytes(): number {
    return 2 * this.starts[this.count] + 4 * this.count + this.slots.byteLength;
  }

  add(records: Uint16Array): void {
    for (let at = 0; at < records.length; at += recordLength(records, at, this.moduli.length)) this.addOne(records, at);
  }

  /** The records from place `from` up to `to`. */
  slice(from: number, to: number): Uint16Array {
    return this.records.slice(this.starts[from], this.starts[to]);
  }

  /** The residues of the sum of all weights. */
  totalWeight(): number[] {
    const { records, starts, count, moduli } = this;
    const sums = new Float64Array(moduli.length);
    for (let place = 0; place < count; place++)
      for (let k = 0; k < sums.length; k++) sums[k] += records[starts[place] + 1 + k];
    return moduli.map((modulus, k) => sums[k] % modulus);
  }

  private addOne(source: Uint16Array, at: number): void {
    const { moduli, slots, records } = this;
    const length = recordLength(source, at, moduli.length);
    let hash = 0;
    for (let i = 1 + moduli.length; i < length; i++) {
      hash = Math.imul(hash + source[at + i] + 1, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const start = this.starts[slots[slot + 1] - 1];
      if (!this.isSameFlat(start, source, at)) continue;
      for (let k = 0; k < moduli.length; k++) {
        const sum = records[start + 1 + k] + source[at + 1 + k];
        records[start + 1 + k] = sum < moduli[k] ? sum : sum - moduli[k];
      }
      return;
    }
    this.append(source, at, length);
    slots[slot] = hash;
    slots[slot + 1] = this.count;
    if (3 * this.count > slots.length) this.doubleSlots();
  }

  private isSameFlat(start: number, source: Uint16Array, at: number): boolean {
    const { records, moduli } = this;
    if (records[start] !== source[at]) return false;
    const length = recordLength(source, at, moduli.length);
    for (let i = 1 + moduli.length; i < length; i++) if (records[start + i] !== source[at + i]) return false;
    return true;
  }

  private append(source: Uint16Array, at: number, length: number): void {
    const start = this.starts[this.count];
    this.count++;
    this.starts = withRoom(this.starts, this.count + 1);
    this.starts[this.count] = start + length;
    this.records = withRoom(this.records, start + length);
    const { records } = this;
    for (let i = 0; i < length; i++) records[start + i] = source[at + i];
  }

  private doubleSlots(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
