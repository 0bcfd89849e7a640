// What every reader of a problem returns.
import type { Problem } from '../types.js';

/** A problem, and how its items are known in the file. */
export interface ProblemFile {
  problem: Problem;
  /** For each item, its number in the file, where that differs from its place. */
  numbers?: number[];
  labels?: unknown[];
  /** The rows of a table that were skipped for a missing cell. */
  skipped?: number[];
  /** What the reader left out or assumed. */
  notices?: string[];
}
