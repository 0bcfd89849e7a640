// Times the file readers.
import { parseArrangement, parseProblem } from 'topes';
import { check, timed, type Report, type Row } from './harness.js';
import { Draws, times } from './instances.js';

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
}
