/** The search's hot loops. Every argument named `…At` is an index into the one heap of floats. */
export class Columns {
  heap: Float64Array;

  constructor(length: number) {
    this.heap = new Float64Array(length);
  }

  reserve(length: number): void {
    if (length <= this.heap.length) return;
    const larger = new Float64Array(Math.max(length, 2 * this.heap.length));
    larger.set(this.heap);
    this.heap = larger;
  }

  /** out[i] = Σ_j factors[j] · column_j[i] */
  combine(outAt: number, tableAt: number, stride: number, size: number, columns: number, factorsAt: number): void {
    const { heap } = this;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < columns; j++) sum += heap[factorsAt + j] * heap[tableAt + j * stride + i];
      heap[outAt + i] = sum;
    }
  }

  /** low[i], high[i] = middle[i] ∓ Σ_j radii[j] · |column_j[i]| */
  widen(
    lowAt: number,
    highAt: number,
    middleAt: number,
    tableAt: number,
    stride: number,
    size: number,
    columns: number,
    radiiAt: number,
  ): void {
    const { heap } = this;
    for (let i = 0; i < size; i++) {
      let sum = 1e-280;
      for (let j = 0; j < columns; j++) sum += heap[radiiAt + j] * Math.abs(heap[tableAt + j * stride + i]);
      const middle = heap[middleAt + i];
      heap[lowAt + i] = middle - sum;
      heap[highAt + i] = middle + sum;
    }
  }

  /** out[i] = room[i] where scores[i] > threshold, else 0. Returns their sum. */
  pick(outAt: number, scoresAt: number, roomAt: number, size: number, threshold: number): number {
    const { heap } = this;
    let total = 0;
    for (let i = 0; i < size; i++) {
      const picked = heap[roomAt + i] * +(heap[scoresAt + i] > threshold);
      heap[outAt + i] = picked;
      total += picked;
    }
    return total;
  }

  /** Σ a[i] · b[i] */
  dot(aAt: number, bAt: number, size: number): number {
    const { heap } = this;
    let sum = 0;
    for (let i = 0; i < size; i++) sum += heap[aAt + i] * heap[bAt + i];
    return sum;
  }

  /** Writes Σ w · entry, Σ w · |entry| and the largest |entry| with w > 0. */
  reach(outAt: number, columnAt: number, weightsAt: number, size: number): void {
    const { heap } = this;
    let sum = 0;
    let mass = 0;
    let largest = 0;
    for (let i = 0; i < size; i++) {
      const entry = heap[columnAt + i];
      const weight = heap[weightsAt + i];
      sum += entry * weight;
      mass += Math.abs(entry) * weight;
      const present = Math.abs(entry) * +(weight > 0);
      if (present > largest) largest = present;
    }
    heap[outAt] = sum;
    heap[outAt + 1] = mass;
    heap[outAt + 2] = largest;
  }

  /**
   * Takes the items with low > takeAbove or score > takeScore, and drops those with high < dropBelow or
   * score < dropScore. Writes the amounts taken and left open, and returns how many items are open.
   */
  decide(
    takenAt: number,
    openAt: number,
    lowAt: number,
    highAt: number,
    scoresAt: number,
    roomAt: number,
    size: number,
    takeAbove: number,
    dropBelow: number,
    takeScore: number,
    dropScore: number,
  ): number {
    const { heap } = this;
    let left = 0;
    for (let i = 0; i < size; i++) {
      const score = heap[scoresAt + i];
      const take = +(heap[lowAt + i] > takeAbove) | +(score > takeScore);
      const open = (take | +(heap[highAt + i] < dropBelow) | +(score < dropScore)) ^ 1;
      heap[takenAt + i] = heap[roomAt + i] * take;
      heap[openAt + i] = heap[roomAt + i] * open;
      left += open;
    }
    return left;
  }

  /** Copies the entries whose weight is positive, in order. It may write one entry past them. */
  compact(outAt: number, columnAt: number, weightsAt: number, size: number): void {
    const { heap } = this;
    for (let i = 0; i < size; i++) {
      heap[outAt] = heap[columnAt + i];
      outAt += +(heap[weightsAt + i] > 0);
    }
  }
}
