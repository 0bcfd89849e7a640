// The loops that decide rows, and that make the list of the rest. decide.ts and row-list.ts say why each is right. Of a
// row's undecided units, a subset has from `least` to `most`.
import { get, getVector, put, putVector } from '../../backends/cpu/heap.as';

export function limitByCost(
  leastAt: i32,
  mostAt: i32,
  countsAt: i32,
  size: i32,
  scoresAt: i32,
  threshold: f64,
  slack: f64,
): void {
  for (let i = 0; i < size; i++) {
    const cost = get(scoresAt + i) - threshold;
    const count = get(countsAt + i);
    if (!(abs(cost) * count > slack)) continue;
    const affordable = floor(slack / abs(cost));
    if (cost > 0) put(mostAt + i, min(get(mostAt + i), affordable));
    else put(leastAt + i, max(get(leastAt + i), count - affordable));
  }
}

/** low[i], high[i] = |middle[i]| ∓ (least + Σ_j radii[j] · |column_j[i]|) */
export function widen(
  lowAt: i32,
  highAt: i32,
  middleAt: i32,
  listAt: i32,
  size: i32,
  columns: i32,
  radiiAt: i32,
  least: f64,
): void {
  for (let i = 0; i < size; i += 2) {
    let reach = f64x2.splat(least);
    for (let j = 0, at = listAt + i; j < columns; j++, at += size)
      reach = f64x2.add(reach, f64x2.mul(f64x2.splat(get(radiiAt + j)), f64x2.abs(getVector(at))));
    const middle = f64x2.abs(getVector(middleAt + i));
    putVector(lowAt + i, f64x2.sub(middle, reach));
    putVector(highAt + i, f64x2.add(middle, reach));
  }
}

export function limitByOrder(
  leastAt: i32,
  mostAt: i32,
  countsAt: i32,
  size: i32,
  lowAt: i32,
  highAt: i32,
  inUnder: f64,
  outAbove: f64,
): void {
  for (let i = 0; i < size; i += 2) {
    const isOut = f64x2.gt(getVector(lowAt + i), f64x2.splat(outAbove));
    const isIn = f64x2.lt(getVector(highAt + i), f64x2.splat(inUnder));
    putVector(mostAt + i, v128.andnot(getVector(mostAt + i), isOut));
    putVector(leastAt + i, v128.bitselect(getVector(countsAt + i), getVector(leastAt + i), isIn));
  }
}

export function sumOf(at: i32, size: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < size; i++) sum += get(at + i);
  return sum;
}

/** How many entries of one column are less than those of another. */
export function countLess(firstAt: i32, secondAt: i32, size: i32): i32 {
  let count = 0;
  for (let i = 0; i < size; i++) count += i32(get(firstAt + i) < get(secondAt + i));
  return count;
}

/** Writes the counts of the rows that are out, and 0 for the others. */
export function takeExcluded(outAt: i32, mostAt: i32, countsAt: i32, size: i32): void {
  for (let i = 0; i < size; i++) put(outAt + i, get(mostAt + i) == 0 ? get(countsAt + i) : 0);
}

/** The place of the undecided row whose score is nearest to the threshold. */
export function nearest(scoresAt: i32, rows: i32, threshold: f64): i32 {
  let best = 0;
  let distance = Infinity;
  for (let i = 0; i < rows; i++) {
    if (!(abs(get(scoresAt + i) - threshold) < distance)) continue;
    best = i;
    distance = abs(get(scoresAt + i) - threshold);
  }
  return best;
}

/**
 * Copies the rows that are still undecided to another list, which is zeros. After `width` columns of entries, a list has
 * one of undecided units, one of kept units and one of the rows' numbers.
 */
export function copyUndecided(
  toAt: i32,
  toSize: i32,
  fromAt: i32,
  size: i32,
  width: i32,
  leastAt: i32,
  mostAt: i32,
): void {
  for (let i = 0, row = toAt; i < size; i++) {
    const least = get(leastAt + i);
    if (least == get(mostAt + i)) continue;
    for (let j = 0; j < width; j++) put(row + j * toSize, get(fromAt + j * size + i));
    put(row + width * toSize, get(mostAt + i) - least);
    put(row + (width + 1) * toSize, get(fromAt + (width + 1) * size + i) + least);
    put(row + (width + 2) * toSize, get(fromAt + (width + 2) * size + i));
    row++;
  }
}
