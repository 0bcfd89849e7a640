// Moves a cover by a symmetry, in a way that mostly takes all flats of an orbit to the same one. The count does not
// depend on which symmetry it is: a poor choice only leaves more flats to be handled.
//
// Each link of the stabiliser chain offers some symmetries, its options. Every option gets a score, a hash of how the flat
// would lie after it. If one score is rare, all flats of the orbit choose options that take them to the same place.
import { chosenCover, coverWeight } from './shares.as';
import {
  allocate,
  get,
  get32,
  hyperplanes,
  listCover,
  modulusCount,
  NONE,
  paddedHyperplanes,
  set,
  set32,
} from './state.as';

/** A chain has at most a link for each dimension, and there are at most 33. */
const MOST_LINKS = 64;
/** For each link of the chain, in 32 bits: the fields of `MoveTable` in ../move-tables.ts. */
const OPTIONS_AT = memory.data(4 * MOST_LINKS);
const IMAGES_AT = memory.data(4 * MOST_LINKS);
const MARKS_AT = memory.data(4 * MOST_LINKS);
const OPTION_OF_AT = memory.data(4 * MOST_LINKS);
let links = 0;

/** Scores are counted by their low bits. Two that share them only seem less rare than they are. */
const COUNTED_SCORES = 4096;
const SCORE_COUNTS_AT = memory.data(2 * COUNTED_SCORES);

let scoresAt: usize = 0;
let candidatesAt: usize = 0;
let membersAt: usize = 0;
/** A bit for each hyperplane, for sorting. */
let bitsAt: usize = 0;
/** The moved cover, as a record of ../flats.ts. */
export let movedAt: usize = 0;

export function prepareMoves(): void {
  scoresAt = allocate(4 * paddedHyperplanes);
  candidatesAt = allocate(2 * hyperplanes);
  membersAt = allocate(2 * hyperplanes);
  bitsAt = allocate(paddedHyperplanes / 8);
  movedAt = allocate(2 * (1 + modulusCount + hyperplanes));
}

export function addLink(options: i32, imagesAt: usize, marksAt: usize, optionOfAt: usize): void {
  set32(OPTION_OF_AT, links, <u32>optionOfAt);
  set32(OPTIONS_AT, links, options);
  set32(IMAGES_AT, links, <u32>imagesAt);
  set32(MARKS_AT, links, <u32>marksAt);
  links++;
}

function scoreOptions(marksAt: usize, options: i32, size: i32): void {
  const rowBytes = 2 * ((options + 7) & ~7);
  const firstAt = membersAt;
  const end = firstAt + 2 * size;
  for (let at = 0; at < rowBytes; at += 16) {
    let scores = i16x8.splat(0);
    for (let memberAt = firstAt; memberAt < end; memberAt += 2)
      scores = i16x8.add(scores, v128.load(marksAt + at + get(memberAt, 0) * rowBytes));
    v128.store(scoresAt + at, scores);
  }
}

/** The first of these scores that is rarest, and of those the least. Returns −1 if it must be alone and is not. */
function rarest(count: i32, mustBeAlone: bool): i32 {
  const listAt = scoresAt;
  for (let place = 0; place < count; place++) {
    const counter = get(listAt, place) & (COUNTED_SCORES - 1);
    set(SCORE_COUNTS_AT, counter, get(SCORE_COUNTS_AT, counter) + 1);
  }
  let least = u64.MAX_VALUE;
  for (let place = 0; place < count; place++) {
    const score = get(listAt, place);
    const alike = get(SCORE_COUNTS_AT, score & (COUNTED_SCORES - 1));
    least = min(least, ((<u64>alike) << 32) | ((<u64>score) << 16) | (<u64>place));
  }
  for (let place = 0; place < count; place++) set(SCORE_COUNTS_AT, get(listAt, place) & (COUNTED_SCORES - 1), 0);
  return mustBeAlone && least >> 32 != 1 ? -1 : (<i32>least) & 0xffff;
}

/** Of the options that take one of the cover's own hyperplanes to the base, one with a score of its own; or −1. */
function singularMember(link: i32, size: i32): i32 {
  const rowBytes = 2 * ((get32(OPTIONS_AT, link) + 7) & ~7);
  const marksAt = get32(MARKS_AT, link);
  const firstAt = membersAt;
  let count = 0;
  for (let i = 0; i < size; i++) {
    const option = get(get32(OPTION_OF_AT, link), get(firstAt, i));
    if (option == NONE) continue;
    let score = 0;
    for (let j = 0; j < size; j++) score += get(marksAt + get(firstAt, j) * rowBytes, option);
    set(candidatesAt, count, option);
    set(scoresAt, count, score);
    count++;
  }
  const place = rarest(count, true);
  return place < 0 ? -1 : get(candidatesAt, place);
}

function chooseOption(link: i32, size: i32): i32 {
  const options = <i32>get32(OPTIONS_AT, link);
  // Where the orbit is long, the cover's own hyperplanes are far quicker to try.
  const member = options > 4 * size ? singularMember(link, size) : -1;
  if (member >= 0) return member;
  scoreOptions(get32(MARKS_AT, link), options, size);
  return rarest(options, false);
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
    const imagesAt = get32(IMAGES_AT, link) + 2 * hyperplanes * chooseOption(link, size);
    for (let i = 0; i < size; i++) set(membersAt, i, get(imagesAt, get(membersAt, i)));
  }
  set(movedAt, 0, size);
  for (let k = 0; k < modulusCount; k++) set(movedAt, 1 + k, coverWeight(chosen, k));
  writeSorted(movedAt + 2 * (1 + modulusCount), size);
  return 1 + modulusCount + size;
}
