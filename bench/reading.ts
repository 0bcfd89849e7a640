// Times the file readers, and the writing of an annotated table.
import { annotate, inFileTerms, parseArrangement, parseProblem, solve, type ReadOptions } from 'topes';
import { check, timed, type Report, type Row } from './harness.js';
import { Draws, times } from './instances.js';

/** `annotate` reads the table again, so its time includes that of reading. */
async function annotating(size: number): Promise<Row[]> {
  const draws = new Draws(2);
  const lines = times(size, () => {
    const x = draws.normal();
    const y = 2 * x + draws.normal();
    return `${x.toFixed(3)},${y.toFixed(3)},${x + y > 0 ? 'yes' : 'no'}\n`;
  });
  const text = `x,y,class\n${lines.join('')}`;
  const rows: Row[] = [];
  for (const options of [{ type: 'lts' }, { type: 'classify', class: 'class' }] satisfies ReadOptions[]) {
    const read = await timed(() => parseProblem(text, options));
    // A fit that is stopped during its set-up has no point to write, so the limit leaves ample time for that.
    const result = inFileTerms(read.result, await solve(read.result.problem, { timeLimit: 10 }));
    const both = await timed(() => annotate(result, text, options));
    check('the annotated rows', both.result.split('\n').length, size + 2);
    rows.push({
      type: options.type,
      'read s': read.seconds,
      'read and annotate s': both.seconds,
      ratio: both.seconds / read.seconds,
    });
  }
  return rows;
}

export async function reading(report: Report): Promise<void> {
  const rows: Row[] = [];
  for (const size of [1e5, 1e6]) {
    const draws = new Draws(1);
    const numbers = times(size, () => times(3, () => Number(draws.normal().toFixed(6))));
    const side = Math.floor(Math.sqrt(size));
    const triples = times(side * side, (e) => `${1 + Math.floor(e / side)} ${1 + (e % side)} ${numbers[e][0]}\n`).join(
      '',
    );
    const normals = (text: string): number => parseArrangement(text).normals.length;
    const entries = (text: string): number =>
      (parseProblem(text, { sense: 'min' }).problem as unknown as { q: unknown[] }).q.length ** 2;
    const files: [string, string, (text: string) => number, number][] = [
      ['CSV', `x,y,z\n${numbers.join('\n')}\n`, normals, size],
      ['JSON', JSON.stringify({ normals: numbers }), normals, size],
      ['cdd', `begin\n${size} 3 real\n${numbers.map((row) => row.join(' ')).join('\n')}\nend\n`, normals, size],
      [
        'Matrix Market',
        `%%MatrixMarket matrix coordinate real general\n${side} ${side} ${side * side}\n${triples}`,
        entries,
        side * side,
      ],
      ['dimod COO', `# vartype=BINARY\n${triples}`, entries, side * side],
    ];
    for (const [f, [format, text, read, expected]] of files.entries()) {
      const { seconds, result } = await timed(() => read(text));
      check(format, result, expected);
      Object.assign((rows[f] ??= { format }), { [`${size.toLocaleString('en-US')} rows s`]: seconds });
    }
  }
  report('Reading files', rows);
  report('Annotating a million rows', await annotating(1e6));
}
