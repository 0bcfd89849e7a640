// Decides what share of the current flat's weight each cover gets. The twin of shaders/orbits/shares.wgsl.
//
// By Weisner's theorem, |μ(X)| is the sum of |μ(Y)| over the flats Y that X covers and that lack one chosen hyperplane of
// X. To treat all flats of an orbit alike, the sum is averaged over the set T of X's hyperplanes with the least colour.
// So Y hands X the share |T ∖ Y| / |T|, which is mostly 0.
import { addedCountsAt, allocate, firstAddedAt, flatAt, flatSize, get, hyperplanes } from './state.as';
import { membersAt, modulusCount, nextAddedAt, NONE, paddedHyperplanes, set } from './state.as';

let ownAt: usize = 0;
let pairsAt: usize = 0;
let pairRowBytes = 0;
/** The moduli, and for each x up to the number of hyperplanes the residues of 1 / x. */
export let moduliAt: usize = 0;
export let reciprocalsAt: usize = 0;

/** For every hyperplane, its own colour and what the flat's hyperplanes add to it. */
let coloursAt: usize = 0;
let addedAt: usize = 0;
let rivalsAt: usize = 0;

/** For each cover with a share: its number, |T ∖ Y| and |T|. */
let chosenAt: usize = 0;
let numeratorsAt: usize = 0;
let denominatorsAt: usize = 0;

/** The tables are those of `Colours` in ../colours.ts. */
export function prepareShares(own: usize, pairs: usize, stride: i32, modulusList: usize, reciprocals: usize): void {
  ownAt = own;
  pairsAt = pairs;
  pairRowBytes = stride;
  moduliAt = modulusList;
  reciprocalsAt = reciprocals;
  coloursAt = allocate(2 * paddedHyperplanes);
  addedAt = allocate(2 * hyperplanes);
  rivalsAt = allocate(2 * hyperplanes);
  chosenAt = allocate(2 * hyperplanes);
  numeratorsAt = allocate(2 * hyperplanes);
  denominatorsAt = allocate(2 * hyperplanes);
}

function colourByFlat(): void {
  const firstAt = membersAt();
  const end = firstAt + 2 * flatSize();
  const rowBytes = pairRowBytes;
  const tableAt = pairsAt;
  for (let first = 0; first < paddedHyperplanes; first += 16) {
    let low = v128.load(ownAt + 2 * first);
    let high = v128.load(ownAt + 2 * first, 16);
    for (let memberAt = firstAt; memberAt < end; memberAt += 2) {
      const entriesAt = tableAt + first + get(memberAt, 0) * rowBytes;
      low = i16x8.add(low, v128.load8x8_u(entriesAt));
      high = i16x8.add(high, v128.load8x8_u(entriesAt, 8));
    }
    v128.store(coloursAt + 2 * first, low);
    v128.store(coloursAt + 2 * first, high, 16);
  }
}

/** Lists the hyperplanes that a cover adds, and returns the least colour that the flat gives any of them. */
// inline
function listAdded(cover: i32): i32 {
  const nextAt = nextAddedAt;
  const fromFlatAt = coloursAt;
  let least = i32.MAX_VALUE;
  for (let added = get(firstAddedAt, cover), at = addedAt; added != NONE; added = get(nextAt, added), at += 2) {
    set(at, 0, added);
    least = min(least, get(fromFlatAt, added));
  }
  return least;
}

/** A hyperplane's colour in the cover whose `count` added hyperplanes are listed. */
// inline
function colourInCover(hyperplane: i32, count: i32): i32 {
  const rowAt = pairsAt + hyperplane * pairRowBytes;
  const end = addedAt + 2 * count;
  let colour = get(coloursAt, hyperplane);
  for (let at = addedAt; at < end; at += 2) colour += load<u8>(rowAt + get(at, 0));
  return colour;
}

// inline
function setShare(chosen: i32, cover: i32, numerator: i32, denominator: i32): void {
  set(chosenAt, chosen, cover);
  set(numeratorsAt, chosen, numerator);
  set(denominatorsAt, chosen, denominator);
}

/**
 * If the cover has a share, writes it as the chosen one of this number. Colours only grow from the flat to its cover, so
 * a hyperplane whose colour in the flat is already over the least needs no more work.
 */
// inline
function takeShare(cover: i32, chosen: i32): bool {
  const count = get(addedCountsAt, cover);
  const leastAdded = listAdded(cover);
  const size = flatSize();
  let least = i32.MAX_VALUE;
  let inFlat = 0;
  for (let i = 0; i < size && get(coloursAt, get(rivalsAt, i)) <= least; i++) {
    const colour = colourInCover(get(rivalsAt, i), count);
    if (colour < leastAdded) return false;
    inFlat = select(0, inFlat, colour < least);
    least = min(least, colour);
    inFlat += <i32>(colour == least);
  }
  let added = 0;
  for (let i = 0; i < count; i++) {
    const hyperplane = get(addedAt, i);
    if (get(coloursAt, hyperplane) > least) continue;
    const colour = colourInCover(hyperplane, count);
    inFlat = select(0, inFlat, colour < least);
    added = select(0, added, colour < least);
    least = min(least, colour);
    added += <i32>(colour == least);
  }
  setShare(chosen, cover, added, added + inFlat);
  return added > 0;
}

/** Lists the flat's hyperplanes by rising colour, so that those likeliest to be in T are tried first. */
function sortRivals(): void {
  for (let i = 0; i < flatSize(); i++) {
    const member = get(membersAt(), i);
    let place = i;
    for (; place > 0 && get(coloursAt, get(rivalsAt, place - 1)) > get(coloursAt, member); place--)
      set(rivalsAt, place, get(rivalsAt, place - 1));
    set(rivalsAt, place, member);
  }
}

/**
 * Finds the covers that have a share, numbers them from 0, and returns how many there are. In a cover of more than
 * `mostColoured` hyperplanes, T is all of them.
 */
export function chooseCovers(covers: i32, mostColoured: i32): i32 {
  const size = flatSize();
  colourByFlat();
  if (size < mostColoured) sortRivals();
  let chosen = 0;
  for (let cover = 1; cover <= covers; cover++) {
    const added = get(addedCountsAt, cover);
    if (size + added > mostColoured) {
      setShare(chosen, cover, added, size + added);
      chosen++;
    } else {
      chosen += <i32>takeShare(cover, chosen);
    }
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
  const numerator = <u32>get(numeratorsAt, chosen);
  const denominator = <u32>get(denominatorsAt, chosen);
  if (numerator == denominator) return weight;
  const modulus = <u32>get(moduliAt, k);
  return (((weight * numerator) % modulus) * <u32>get(reciprocalsAt, denominator * modulusCount + k)) % modulus;
}

/**
 * A chosen cover's lot: a hash of its hyperplanes' colours, of this many bits. It is the same for the whole orbit, and
 * known before the move, so passes and shards divide the flats by it.
 */
export function lotOf(chosen: i32, bits: i32): i32 {
  const cover = chosenCover(chosen);
  const count = get(addedCountsAt, cover);
  listAdded(cover);
  let sum: u32 = 0;
  for (let i = 0; i < count + flatSize(); i++) {
    const hyperplane = i < count ? get(addedAt, i) : get(membersAt(), i - count);
    // A large flat's colours may have wrapped round, but their low 16 bits are right.
    const spread = <u32>((colourInCover(hyperplane, count) & 0xffff) + 1) * 0x9e3779b1;
    sum += (spread ^ (spread >>> 15)) * 0x846ca68b;
  }
  return sum >>> (32 - bits);
}
