// The record that defines a type of problem. The solver, the command, the file readers, the schema and the demo read
// these records, which `index.ts` lists.
import type { Fields } from '../input/fields.js';
import type { ItemReader } from '../input/items.js';
import type { Maximiser } from '../methods/index.js';
import type { Constraints } from '../model/domain.js';
import type { Figure, Numeric, Problem, ProblemFile, SolveOptions, SolveResult, SparseProblem } from '../types.js';
import type { Answer, ItemColumn, NewRows } from './answer.js';
import type { Line } from './description.js';
import type { PreparedProblem } from './reduction.js';
import type { Fitter } from './statistics/fit.js';

export type Sense = 'max' | 'min';

/**
 * A problem that has passed its checks. Checkpoints and shards hold a hash of its JSON, so the names and the order of
 * its keys, and of the keys of every body, are a stored format.
 */
export interface ParsedProblem<Body = unknown> {
  /** What the type's own keys hold, in exact numbers. Its key `kind` keeps the hashes of different types apart. */
  body: Body;
  sense: Sense;
  spin: boolean;
  constraints: Constraints;
}

/** What a table calls the columns and the classes of a problem that was made from it. */
export interface ColumnNames {
  columns?: string[];
  controls?: string[];
  classes?: string[];
}

export interface ProblemType<Body = unknown> {
  name: Problem['type'];
  /** Its line in `topes solve --help`. Types with the same summary share the line. */
  summary: string;
  /** The arguments of a command that the help shows as an example. */
  example?: string;
  /** Its description in the schema. */
  definition: string;

  /** Its own keys, each with its JSON Schema. */
  keys: Record<string, object>;
  required: string[];
  /** Keys that must not all be given together. */
  exclusive?: string[];
  /** Items may be spins, and rows may not. A point takes no constraints at all. */
  chooses: 'items' | 'rows' | 'a point';
  needsK?: boolean;
  /** The k of a problem that gives none. */
  defaultK?(problem: ParsedProblem<Body>): number;
  /** The only sense in which the problem can be asked, if there is just one. */
  fixedSense?(fields: Fields): Sense;
  /** Checks the values of its own keys. Unknown keys have been refused already. */
  read(fields: Fields, items: ItemReader): Body;
  /** Unset for a type that can be given only as JSON. */
  table?: TableUse;

  /** `rank` and `k` are the options of those names. `names` are for messages. */
  prepare(
    maximiser: Maximiser,
    problem: ParsedProblem<Body>,
    given: Pick<SolveOptions, 'rank' | 'k'> & { names: ColumnNames },
  ): PreparedProblem | Promise<PreparedProblem>;
  /** Whether the value v may be irrational, so that the search and the result's `exact` work with v · |v|. */
  isSquared?: boolean;
  /** Whether it is a quadratic of the variables, so that a search by pairs can take it with many constraints. */
  isQuadratic?: boolean;
  /** The result's `features` at a selection. */
  features?(input: Problem | SparseProblem, problem: ParsedProblem<Body>, x: Int32Array): number[];

  /** Set for a type whose answer is a line through the selected rows. */
  fitter?(problem: Problem): Fitter;
  /** The lines that tell people what was selected, where `selectionLines` does not say enough. */
  describe?(result: SolveResult, file: ProblemFile, fitter?: Fitter): Line[];
  /** What its value is, in the words that follow the number. */
  measure?: string;
  /** The columns that an answer adds to its table. Without them, a column `selected` marks the selection. */
  annotate?(answer: Answer): ItemColumn[] | undefined;
  /** The same columns for other rows, from a stored result. It checks the keys that it reads. */
  apply?(result: SolveResult, rows: NewRows): ItemColumn[];
  /** The keys that `apply` needs and that `solve` does not give. `selected` are the problem's own items. */
  toStore?(selected: number[], fitter?: Fitter): Partial<SolveResult>;
  figure?(answer: Answer): Figure;
  demo?: DemoWords;
}

/** The options of the file readers that mean something to only some types. */
export const TABLE_OPTIONS = ['weights', 'linear', 'offsets', 'class', 'at', 'response', 'controls'] as const;

/** What those options gave. */
export interface TableExtras {
  weights?: readonly Numeric[];
  linear?: Numeric[];
  classes?: (0 | 1)[];
  at?: readonly Numeric[];
  controls?: Numeric[][];
}

/**
 * A table with a row for each item. A row of observations that has a missing cell is skipped; one of factors is an
 * error.
 */
export interface ColumnUse {
  holds: 'factors' | 'observations';
  /** Whether the type takes exactly two columns. */
  isPair?: boolean;
  /** Whether distances count, so that no category can be the baseline that has no indicator. */
  needsEveryCategory?: boolean;
  /** The type's own keys, made of the chosen columns. */
  keysFrom(columns: Numeric[][], extras: TableExtras): Fields;
}

/** How a table or an array becomes a problem. */
export type TableUse = (ColumnUse | { holds: 'a matrix' } | { holds: 'hyperplanes' }) & {
  options?: (typeof TABLE_OPTIONS)[number][];
};

/** What the demo says about a type. A menu leaves out a type that has no words for it. */
export interface DemoWords {
  /** The title of `examples/NAME.json` in the menu of examples. */
  example?: string;
  /** Its entry in the menu "A table holds". */
  table?: string;
  /** Its entries in the menu of questions about two columns of a table: as it stands, and minimised. */
  question?: string;
  minimised?: string;
}

/** The shapes of value that `schema.ts` defines for all types. */
export const NUMBER = { $ref: '#/$defs/number' };
export const COUNT = { $ref: '#/$defs/count' };
export const VECTOR = { $ref: '#/$defs/vector' };
export const ROWS = { $ref: '#/$defs/rows' };

/** The schema of an object that has no keys but these. */
export function objectSchema(properties: Record<string, object>, required: string[]): object {
  return { type: 'object', properties, required, additionalProperties: false };
}

export function rowsOf<T>(columns: T[][]): T[][] {
  return columns[0].map((_, row) => columns.map((column) => column[row]));
}

/** What a value is multiplied by, so that the best one is the largest. */
export function orientationOf(sense: Sense): 1 | -1 {
  return sense === 'max' ? 1 : -1;
}
