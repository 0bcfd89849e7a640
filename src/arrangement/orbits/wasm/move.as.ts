// Moves a cover by a symmetry, in a way that mostly takes all flats of an orbit to the same one. The count does not
// depend on which symmetry it is: a poor choice only leaves more flats to be handled.
import { chosenCover, coverWeight } from './shares.as';
import { allocate, get, get32, hyperplanes, listCover, moduli, NONE, paddedHyperplanes, set, set32 } from './state.as';

const MOST_LINKS = 64;
/** For each link of the chain, in 32 bits: the fields of `MoveTable` in ../colours.ts. */
const POINTS_AT = memory.data(4 * MOST_LINKS);
const IMAGES_AT = memory.data(4 * MOST_LINKS);
const MARKS_AT = memory.data(4 * MOST_LINKS);
const POINT_OF_AT = memory.data(4 * MOST_LINKS);
let links = 0;

/** Colours are counted by their low bits. Two that share them only seem less rare than they are. */
const COUNTED_COLOURS = 4096;
const COLOUR_COUNTS_AT = memory.data(2 * COUNTED_COLOURS);

let pointColoursAt: usize = 0;
let candidatesAt: usize = 0;
let membersAt: usize = 0;
/** A bit for each hyperplane, for sorting. */
let bitsAt: usize = 0;
/** The moved cover, as a record of ../flats.ts. */
export let movedAt: usize = 0;

export function prepareMoves(): void {
  pointColoursAt = allocate(4 * paddedHyperplanes);
  candidatesAt = allocate(2 * hyperplanes);
  membersAt = allocate(2 * hyperplanes);
  bitsAt = allocate(paddedHyperplanes / 8);
  movedAt = allocate(2 * (1 + moduli + hyperplanes));
}

export function addLink(points: i32, imagesAt: usize, marksAt: usize, pointOfAt: usize): void {
  set32(POINT_OF_AT, links, <u32>pointOfAt);
  set32(POINTS_AT, links, points);
  set32(IMAGES_AT, links, <u32>imagesAt);
  set32(MARKS_AT, links, <u32>marksAt);
  links++;
}

function colourPoints(marksAt: usize, points: i32, size: i32): void {
  const rowBytes = 2 * ((points + 7) & ~7);
  const firstAt = membersAt;
  const end = firstAt + 2 * size;
  for (let at = 0; at < rowBytes; at += 16) {
    let colours = i16x8.splat(0);
    for (let memberAt = firstAt; memberAt < end; memberAt += 2)
      colours = i16x8.add(colours, v128.load(marksAt + at + get(memberAt, 0) * rowBytes));
    v128.store(pointColoursAt + at, colours);
  }
}

/** The first of these colours that is rarest, and of those the least. Returns −1 if it must be alone and is not. */
function rarest(count: i32, mustBeAlone: bool): i32 {
  const coloursAt = pointColoursAt;
  for (let place = 0; place < count; place++) {
    const counter = get(coloursAt, place) & (COUNTED_COLOURS - 1);
    set(COLOUR_COUNTS_AT, counter, get(COLOUR_COUNTS_AT, counter) + 1);
  }
  let least = u64.MAX_VALUE;
  for (let place = 0; place < count; place++) {
    const colour = get(coloursAt, place);
    const alike = get(COLOUR_COUNTS_AT, colour & (COUNTED_COLOURS - 1));
    least = min(least, ((<u64>alike) << 32) | ((<u64>colour) << 16) | (<u64>place));
  }
  for (let place = 0; place < count; place++) set(COLOUR_COUNTS_AT, get(coloursAt, place) & (COUNTED_COLOURS - 1), 0);
  return mustBeAlone && least >> 32 != 1 ? -1 : (<i32>least) & 0xffff;
}

/** A point on one of the cover's own hyperplanes that has a colour of its own among those, or −1. */
function singularMember(link: i32, size: i32): i32 {
  const rowBytes = 2 * ((get32(POINTS_AT, link) + 7) & ~7);
  const marksAt = get32(MARKS_AT, link);
  const firstAt = membersAt;
  let count = 0;
  for (let i = 0; i < size; i++) {
    const point = get(get32(POINT_OF_AT, link), get(firstAt, i));
    if (point == NONE) continue;
    let colour = 0;
    for (let j = 0; j < size; j++) colour += get(marksAt + get(firstAt, j) * rowBytes, point);
    set(candidatesAt, count, point);
    set(pointColoursAt, count, colour);
    count++;
  }
  const place = rarest(count, true);
  return place < 0 ? -1 : get(candidatesAt, place);
}

/** The point to move to a link's base. One with a colour of its own is the same for all flats of an orbit. */
function choosePoint(link: i32, size: i32): i32 {
  const points = <i32>get32(POINTS_AT, link);
  // Where the orbit is long, the cover's own hyperplanes are far quicker to try.
  const member = points > 4 * size ? singularMember(link, size) : -1;
  if (member >= 0) return member;
  colourPoints(get32(MARKS_AT, link), points, size);
  return rarest(points, false);
}

function writeSorted(targetAt: usize, size: i32): void {
  for (let i = 0; i < size; i++) {
    const hyperplane = get(membersAt, i);
    set32(bitsAt, hyperplane >> 5, get32(bitsAt, hyperplane >> 5) | (1 << hyperplane));
  }
  for (let word = 0, written = 0; written < size; word++) {
    for (let bits = get32(bitsAt, word); bits != 0; bits &= bits - 1) {
      set(targetAt, written, 32 * word + ctz(bits));
      written++;
    }
    set32(bitsAt, word, 0);
  }
}

/** Writes the record of a chosen cover, moved down the whole chain, and returns its length. */
export function move(chosen: i32): i32 {
  const size = listCover(chosenCover(chosen), membersAt);
  for (let link = 0; link < links; link++) {
    const imagesAt = get32(IMAGES_AT, link) + 2 * hyperplanes * choosePoint(link, size);
    for (let i = 0; i < size; i++) set(membersAt, i, get(imagesAt, get(membersAt, i)));
  }
  set(movedAt, 0, size);
  for (let k = 0; k < moduli; k++) set(movedAt, 1 + k, coverWeight(chosen, k));
  writeSorted(movedAt + 2 * (1 + moduli), size);
  return 1 + moduli + size;
}
