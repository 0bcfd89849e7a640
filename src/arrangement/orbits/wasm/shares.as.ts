// Decides what share of the current flat's weight each cover gets. The twin of shaders/orbits/shares.wgsl.
//
// By Weisner's theorem, |μ(X)| is the sum of |μ(Y)| over the flats Y that X covers and that lack one chosen hyperplane of
// X. To treat all flats of an orbit alike, the sum is averaged over the set T of X's hyperplanes with the least colour.
// So Y passes to X the share |T ∖ Y| / |T|, which is mostly 0.
import { allocate, firstAddedAt, flatAt, flatSize, get, get32, hyperplanes, listCover } from './state.as';
import { membersAt, moduli, nextAddedAt, NONE, paddedHyperplanes, set } from './state.as';

let ownAt: usize = 0;
let pairsAt: usize = 0;
let pairRowBytes = 0;
/** The moduli, and for each x up to the number of hyperplanes the residues of 1 / x. Both are of 32 bits. */
export let moduliAt: usize = 0;
export let reciprocalsAt: usize = 0;

/** For every hyperplane, its own colour and what the flat's hyperplanes add to it, in 32 bits. */
let coloursAt: usize = 0;
let coverAt: usize = 0;

/** For each cover with a share: its number, |T ∖ Y| and |T|. */
let chosenAt: usize = 0;
let numeratorsAt: usize = 0;
let denominatorsAt: usize = 0;

/** The tables are those of `Colours` in ../colours.ts. */
export function prepareShares(own: usize, pairs: usize, stride: i32, modulusList: usize, reciprocals: usize): void {
  ownAt = own;
  pairsAt = pairs;
  pairRowBytes = 2 * stride;
  moduliAt = modulusList;
  reciprocalsAt = reciprocals;
  coloursAt = allocate(4 * paddedHyperplanes);
  coverAt = allocate(2 * hyperplanes);
  chosenAt = allocate(2 * hyperplanes);
  numeratorsAt = allocate(2 * hyperplanes);
  denominatorsAt = allocate(2 * hyperplanes);
}

function colourByFlat(): void {
  const firstAt = membersAt();
  const end = firstAt + 2 * flatSize();
  const rowBytes = pairRowBytes;
  for (let at = 0; at < 2 * paddedHyperplanes; at += 16) {
    let low = v128.load16x4_u(ownAt + at);
    let high = v128.load16x4_u(ownAt + at, 8);
    for (let memberAt = firstAt, columnAt = pairsAt + at; memberAt < end; memberAt += 2) {
      const entriesAt = columnAt + get(memberAt, 0) * rowBytes;
      low = i32x4.add(low, v128.load16x4_u(entriesAt));
      high = i32x4.add(high, v128.load16x4_u(entriesAt, 8));
    }
    v128.store(coloursAt + 2 * at, low);
    v128.store(coloursAt + 2 * at, high, 16);
  }
}

// inline
function colourIn(cover: i32, hyperplane: i32): u32 {
  const rowAt = pairsAt + hyperplane * pairRowBytes;
  let colour = get32(coloursAt, hyperplane);
  for (let added = get(firstAddedAt, cover); added != NONE; added = get(nextAddedAt, added))
    colour += get(rowAt, added);
  return colour;
}

/** Whether this hyperplane of the flat is sure to have a lower colour in the cover than any that the cover adds. */
// inline
function undercuts(member: i32, cover: i32): bool {
  const rowAt = pairsAt + member * pairRowBytes;
  let colour = get32(coloursAt, member);
  let leastAdded = u32.MAX_VALUE;
  for (let added = get(firstAddedAt, cover); added != NONE; added = get(nextAddedAt, added)) {
    colour += get(rowAt, added);
    leastAdded = min(leastAdded, get32(coloursAt, added));
  }
  return colour < leastAdded;
}

/** If the cover has a share, writes it as the chosen one of this number. */
function takeShare(cover: i32, chosen: i32): bool {
  let least = u32.MAX_VALUE;
  let added = 0;
  for (let hyperplane = get(firstAddedAt, cover); hyperplane != NONE; hyperplane = get(nextAddedAt, hyperplane)) {
    const colour = colourIn(cover, hyperplane);
    if (colour < least) added = 0;
    least = min(least, colour);
    added += <i32>(colour == least);
  }
  let all = added;
  for (let member = 0; member < flatSize(); member++) {
    const colour = colourIn(cover, get(membersAt(), member));
    if (colour < least) return false;
    all += <i32>(colour == least);
  }
  set(chosenAt, chosen, cover);
  set(numeratorsAt, chosen, added);
  set(denominatorsAt, chosen, all);
  return true;
}

/** Finds the covers that have a share, numbers them from 0, and returns how many there are. */
export function chooseCovers(covers: i32): i32 {
  colourByFlat();
  // The flat's own hyperplane of least colour rules out most covers at little cost.
  let rival = NONE;
  for (let member = 0; member < flatSize(); member++) {
    const hyperplane = get(membersAt(), member);
    if (rival == NONE || get32(coloursAt, hyperplane) < get32(coloursAt, rival)) rival = hyperplane;
  }
  let chosen = 0;
  for (let cover = 1; cover <= covers; cover++) {
    if (rival != NONE && undercuts(rival, cover)) continue;
    chosen += <i32>takeShare(cover, chosen);
  }
  return chosen;
}

// inline
export function chosenCover(chosen: i32): i32 {
  return get(chosenAt, chosen);
}

/** The weight that a chosen cover gets, modulo the k-th modulus. */
// inline
export function coverWeight(chosen: i32, k: i32): u32 {
  const weight = <u32>get(flatAt, 1 + k);
  const numerator = get(numeratorsAt, chosen);
  const denominator = get(denominatorsAt, chosen);
  if (numerator == denominator) return weight;
  const modulus = get32(moduliAt, k);
  return (((weight * numerator) % modulus) * get32(reciprocalsAt, denominator * moduli + k)) % modulus;
}

/**
 * A chosen cover's lot: a hash of its hyperplanes' colours, of this many bits. It is the same for the whole orbit, and
 * known before the move, so passes and shards divide the flats by it.
 */
export function lotOf(chosen: i32, bits: i32): i32 {
  const cover = chosenCover(chosen);
  const size = listCover(cover, coverAt);
  let sum: u32 = 0;
  for (let i = 0; i < size; i++) {
    const spread = (colourIn(cover, get(coverAt, i)) + 1) * 0x9e3779b1;
    sum += (spread ^ (spread >>> 15)) * 0x846ca68b;
  }
  return sum >>> (32 - bits);
}
