// Tells the columns of numbers that only name a row, such as ids, from those that measure something. In a sorted table
// an id predicts the class perfectly, so none is used unless it is asked for.
import type { Grid } from './grid.js';

const ID_WORD = /^(id|uid|pid|uuid|guid|ident|identifier)$/;
/** These make an id only of a column whose values all differ, since "number" may be a count. */
const NUMBERING_WORD =
  /^(no|nr|num|number|nummer|#|key|index|idx|serial|code|row|obs|record|case|seq|subject|participant|patient|respondent|customer)$/;
/** A count of years or days runs as an id does, and is a true predictor. */
const TIME_WORD = /^(t|time|year|yr|jahr|quarter|month|week|day|date|hour|minute|second|period|age)s?$/;

/** Fewer whole numbers than these may follow each other, or fill their range, by chance. */
const LEAST_IN_ORDER = 5;
const LEAST_SHUFFLED = 12;
/** A running number may lack this share of its range, where rows were deleted. */
const MOST_MISSING = 0.1;
const FIRST_ROWS = 2000;

/** The words of `batch_id`, `Batch ID` and `batchId` are "batch" and "id". */
function wordsOf(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').toLowerCase();
  return spaced.match(/[\p{L}\d]+|#/gu) ?? [];
}

/** The first values of a column, or undefined unless they are whole and, if that is asked for, all differ. */
function wholeNumbersIn(grid: Grid, column: number, mustDiffer: boolean, most?: number): Float64Array | undefined {
  const cells = grid.text(column, most).filter((cell) => cell !== undefined);
  if (!cells.every((cell) => /^\d+(\.0+)?$/.test(cell))) return undefined;
  // Long ids may be equal as floats, so the cells themselves are compared.
  return mustDiffer && new Set(cells).size < cells.length ? undefined : Float64Array.from(cells, Number);
}

function runs(values: Float64Array): boolean {
  const sorted = values.toSorted();
  const span = sorted[sorted.length - 1] - sorted[0] + 1;
  if (values.length >= LEAST_SHUFFLED) return values.length >= (1 - MOST_MISSING) * span;
  return values.length >= LEAST_IN_ORDER && values.every((value, row) => value === values[0] + row);
}

/** A column is `named` as an id, or its values are a `running` number, in any order of the rows. */
export function identifierKind(grid: Grid, column: number): 'named' | 'running' | undefined {
  const words = wordsOf(grid.names[column]);
  const ends = [words[0] ?? '', words.at(-1) ?? ''];
  const isNamedId = ends.some((word) => ID_WORD.test(word));
  if (!isNamedId && words.some((word) => TIME_WORD.test(word))) return undefined;
  // The first rows rule out nearly every other column, at little cost.
  const values = wholeNumbersIn(grid, column, !isNamedId, FIRST_ROWS) && wholeNumbersIn(grid, column, !isNamedId);
  if (!values) return undefined;
  if (isNamedId) return 'named';
  if (NUMBERING_WORD.test(ends[1]) && values.length >= LEAST_IN_ORDER) return 'named';
  return runs(values) ? 'running' : undefined;
}
