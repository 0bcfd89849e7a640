// Finds the distinct values of a column of words, whatever their letter case, or the way that a number is written.
import { numberIn } from './cells.js';
import { folded } from './grid.js';

export interface Categories {
  /** In rising order, each as it is first spelt. Of numbers and words, the kind of the first cell comes last. */
  values: string[];
  /** The place of a cell's value among them, or −1. */
  placeOf(cell: string): number;
  /** Whether some value was spelt in more than one way. */
  hasMerged: boolean;
}

/** Different spellings of one value get the same key: 1 and 1.0, or Male and male. */
function keyOf(cell: string): string | number {
  const number = Number(numberIn(cell, '.') ?? numberIn(cell, ','));
  return Number.isNaN(number) || cell.length > 15 ? folded(cell) : number;
}

export function categoriesOf(cells: Iterable<string | undefined>): Categories {
  const spellings = [...new Set(cells)].filter((cell) => cell !== undefined);
  const firstSpellings = new Map(spellings.toReversed().map((cell) => [keyOf(cell), cell]));
  const lastKind = typeof keyOf(spellings[0] ?? '');
  const isBefore = (a: string | number, b: string | number): boolean =>
    typeof a === typeof b ? a < b : typeof b === lastKind;
  const keys = [...firstSpellings.keys()].sort((a, b) => (isBefore(a, b) ? -1 : 1));
  const placeOfKey = new Map(keys.map((key, place) => [key, place]));
  const known = new Map<string, number>();
  return {
    values: keys.map((key) => firstSpellings.get(key)!),
    placeOf(cell) {
      if (!known.has(cell)) known.set(cell, placeOfKey.get(keyOf(cell)) ?? -1);
      return known.get(cell)!;
    },
    hasMerged: keys.length < spellings.length,
  };
}

export const mergedNotice = (quotedName: string): string =>
  `in ${quotedName}, values that differ only in letter case or in how a number is written were taken as one`;
