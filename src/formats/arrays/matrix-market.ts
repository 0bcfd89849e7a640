// Reads a Matrix Market file.
import { InputError, quote } from '../../errors.js';
import type { Numeric } from '../../types.js';
import { Entries, numberOn, requireCount, requireWords, timesOf, wholeOn } from '../entries.js';
import type { Grid } from '../grid.js';
import { lineError, wordLines, type Line, type Notify } from '../text.js';

const BANNER =
  /^%%?matrixmarket matrix (coordinate|array) (real|double|integer|unsigned-integer|pattern) (general|symmetric|hermitian|skew-symmetric)$/;

/**
 * The cells that a file lists on each side of the diagonal, each as its index in the lower triangle, or that of its
 * mirror image.
 */
interface Triangles {
  lower: number[];
  upper: number[];
}

/** A symmetric file that lists a cell and its mirror image may mean each once or each twice, so it is refused. */
function refuseBothTriangles({ lower, upper }: Triangles, size: number, symmetry: string): void {
  if (lower.length === 0) return;
  const mirrored = new Set(upper);
  const cell = lower.find((index) => mirrored.has(index));
  if (cell === undefined) return;
  const row = Math.floor(cell / size) + 1;
  const column = (cell % size) + 1;
  throw new InputError(
    `a ${symmetry} file lists one triangle, but this has both the entries "${row} ${column}" and "${column} ${row}"; if it lists the whole matrix, change "${symmetry}" to "general" in its first line`,
  );
}

export function readMatrixMarket(text: string, transpose: boolean, notify: Notify): Grid {
  const lines = wordLines(text);
  const first: Line = lines.next().value;
  const banner = BANNER.exec(first.words.join(' ').toLowerCase());
  if (!banner) {
    const expected = '%%MatrixMarket matrix coordinate|array real|integer|pattern general|symmetric';
    throw lineError(first.number, `expected "${expected}", but found ${quote(first.words.slice(1).join(' '))}`);
  }
  const [, layout, field, symmetry] = banner;
  const entries = new Entries();
  const triangles: Triangles = { lower: [], upper: [] };
  const add = (i: number, j: number, value: Numeric): void => {
    entries.add(i, j, value);
    if (symmetry === 'general' || i === j) return;
    entries.add(j, i, symmetry === 'skew-symmetric' ? timesOf(value, -1) : value);
    if (layout === 'array' || Number(value) === 0) return;
    if (i > j) triangles.lower.push(i * width + j);
    else triangles.upper.push(j * width + i);
  };
  // A skew-symmetric file does not list its diagonal.
  const skipped = symmetry === 'skew-symmetric' ? 1 : 0;
  let size: Line | undefined;
  let height = 0;
  let width = 0;
  let found = 0;
  let row = skipped;
  let column = 0;
  for (const line of lines) {
    if (line.words[0].startsWith('%')) continue;
    if (!size) {
      size = line;
      requireWords(
        line,
        layout === 'array' ? 2 : 3,
        layout === 'array' ? 'rows and columns' : 'rows, columns and entries',
      );
      height = wholeOn(line, 0, 'the number of rows', 1);
      width = wholeOn(line, 1, 'the number of columns', 1);
      if (symmetry !== 'general' && height !== width)
        throw lineError(line.number, `a ${symmetry} matrix must be square`);
      continue;
    }
    found++;
    if (layout === 'array') {
      requireWords(line, 1, 'one number');
      add(row, column, numberOn(line, 0));
      if (++row === height) {
        row = symmetry === 'general' ? 0 : column + 1 + skipped;
        column = column + 1;
      }
    } else {
      requireWords(line, field === 'pattern' ? 2 : 3, field === 'pattern' ? '"i j"' : '"i j value"');
      add(
        wholeOn(line, 0, 'the row', 1, height) - 1,
        wholeOn(line, 1, 'the column', 1, width) - 1,
        field === 'pattern' ? 1 : numberOn(line, 2),
      );
    }
  }
  if (!size) throw lineError(first.number, 'no line with the size follows the banner');
  const full = symmetry === 'general' ? height * width : (height * (height + 1 - 2 * skipped)) / 2;
  requireCount(layout === 'array' ? full : wholeOn(size, 2, 'the number of entries'), found, 'entries', size.number);
  refuseBothTriangles(triangles, width, symmetry);

  const twice = symmetry === 'general' ? 'each entry counts once' : 'each entry off the diagonal counts twice';
  notify(`read as Matrix Market (${symmetry}): ${twice}; the file counts from 1, and results from 0`);
  return entries.grid(height, width, transpose);
}
