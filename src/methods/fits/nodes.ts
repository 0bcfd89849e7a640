// The open nodes of the search over fits, and the faces of the cube that they start from.
import { isCell, storeCell, Subdivision, type Cell } from '../boxes/index.js';

/**
 * A cell of a subtable, or one with branches on rows. A plain `Cell` is of the whole table with no branch, and only those
 * can go to a device. The bound of either is its slack.
 */
export interface Piece {
  bound: number;
  /** 0 is the whole table, and subtables count from 1. */
  table: number;
  cell: Cell;
  /** Triples of a row, and the least and the most of its units that a subset has. */
  limits: number[];
}

/** The subsets that take these counts of the first rows, in the order of by-rows.ts. It has no cell, and so no slack. */
export interface Prefix {
  bound: number;
  taken: number[];
}

export type FitNode = Cell | Piece | Prefix;

/** More than any slack. */
export const OPEN = 1e9;
/** Each side is halved this often at most, or fewer times if all together would be halved more than `MOST_DEPTH` times. */
const MOST_BITS = 32;
const MOST_DEPTH = 400;

/** A fit and its negative are the same, so one face of each opposite pair is enough. */
export function facesOf(sides: number): Subdivision[] {
  const widths = new Array<number>(sides).fill(1);
  const bits = Math.min(MOST_BITS, Math.ceil(MOST_DEPTH / sides));
  return widths.map((_, side) => new Subdivision(widths, { side, at: 1 }, bits));
}

export function nodeOf(piece: Piece): FitNode {
  return piece.table === 0 && piece.limits.length === 0 ? piece.cell : piece;
}

export function isPrefix(node: FitNode): node is Prefix {
  return 'taken' in node;
}

/** The number of the table that a node is of. */
export function tableNumberOf(node: FitNode): number {
  return 'table' in node ? node.table : 0;
}

export function pieceOf(node: Cell | Piece): Piece {
  return isCell(node) ? { bound: node.bound, table: 0, cell: node, limits: [] } : node;
}

export function rootsOf(faces: readonly Subdivision[], table: number): FitNode[] {
  return faces.map((face, tree) => nodeOf({ bound: OPEN, table, cell: face.root(tree, OPEN), limits: [] }));
}

export function storeNode(node: FitNode): object {
  if (isPrefix(node)) return node;
  return isCell(node) ? storeCell(node) : { ...node, cell: storeCell(node.cell) };
}
