// The way back from an answer to a table: `annotate` and `apply`.
import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { annotate, apply, inFileTerms, merge, parseProblem, solve } from 'topes';
import { expect, test } from 'vitest';
import { dice, times } from '../support/generate.js';
import { workbook } from '../support/workbook.js';

const PENGUINS = readFileSync('examples/penguins.csv', 'utf8');
const recordsOf = (csv) => Papa.parse(csv.trim(), { header: true }).data;

/** The result as it comes back from a file. */
async function solved(content, { k, ...reading }, options) {
  const file = parseProblem(content, reading);
  return JSON.parse(JSON.stringify(inFileTerms(file, await solve(file.problem, { k, onWarning() {}, ...options }))));
}
const annotated = async (content, reading) => annotate(await solved(content, reading), content, reading);

test('the classifier of the penguins, annotated and applied again, gets 29 of 344 rows wrong', async () => {
  const reading = { type: 'classify', columns: ['bill_depth_mm', 'body_mass_g'], class: 'sex=male' };
  const result = await solved(PENGUINS, reading);
  const rows = recordsOf(apply(result, annotate(result, PENGUINS, reading)));
  const wrong = (name) => rows.flatMap((row, number) => (row.sex !== 'NA' && row[name] !== row.sex ? [number] : []));
  expect([rows.length, wrong('predicted'), wrong('predicted_2')]).toEqual([344, result.selected, result.selected]);
  expect(result.selected).toHaveLength(29);
  // Row 8 has measures and no sex, so it was skipped, and can still be predicted.
  expect([rows[8].predicted, rows[8].predicted_2, rows[3].predicted_2]).toEqual(['', 'female', '']);
});

function randomTable(seed) {
  const roll = dice(seed);
  const rows = times(16, (i) => ({
    u: roll(-999, 999) / 100,
    v: `${roll(1, 9999)}/7`,
    kind: ['oak', 'ash', 'elm'][i % 3],
    wet: roll.pick(['yes', 'no']),
    y: i === 5 ? 'NA' : roll(0, 9999) / 10,
    side: i % 2 ? 'in' : 'out',
  }));
  return { rows, csv: Papa.unparse(rows, { newline: '\n' }) };
}

test.each([
  [{ type: 'classify', class: 'side=in', columns: ['u', 'kind', 'y'] }, ['predicted']],
  [{ type: 'two-means', columns: ['u', 'v', 'y'] }, ['cluster']],
  [{ type: 'two-means', columns: ['u', 'wet', 'kind', 'y'], scale: true }, ['cluster']],
  [{ type: 'lts', columns: ['v', 'y'] }, ['kept', 'fitted', 'residual']],
  [{ type: 'lts', columns: ['u', 'kind', 'wet', 'y'] }, ['kept', 'fitted', 'residual']],
  [{ type: 'r2', columns: ['u', 'v', 'y'], k: 12 }, ['fitted', 'residual']],
  [{ type: 'correlation', columns: ['u', 'y'], k: 12 }, ['fitted', 'residual']],
])('applying %j to its own rows, turned about, gives what annotating does', async (reading, names) => {
  for (let seed = 0; seed < 3; seed++) {
    const { rows, csv } = randomTable(seed);
    const result = await solved(csv, reading);
    const turned = Papa.unparse(rows.toReversed(), { columns: Object.keys(rows[0]).reverse() });
    const answers = (records) => records.map((record) => names.map((name) => record[name])).toSpliced(5, 1);
    expect(answers(recordsOf(apply(result, turned)).reverse())).toEqual(
      answers(recordsOf(annotate(result, csv, reading))),
    );
  }
});

test("a fit's columns add up to its value", async () => {
  const reading = { type: 'lts', columns: ['u', 'kind', 'y'] };
  const { csv } = randomTable(1);
  const result = await solved(csv, reading);
  const rows = recordsOf(annotate(result, csv, reading));
  expect(rows.flatMap(({ kept }, row) => (kept === '1' ? [row] : []))).toEqual(result.selected);
  expect(result.selected.reduce((sum, row) => sum + rows[row].residual ** 2, 0)).toBeCloseTo(result.value, 6);
  for (const { y, fitted, residual } of rows.toSpliced(5, 1)) expect(y - fitted).toBeCloseTo(Number(residual), 9);
  expect(rows[5]).toMatchObject({ kept: '', fitted: '', residual: '' });
});

test.each([
  [{ type: 'fragility', columns: ['u', 'y'], controls: ['kind'] }, 'removed', ({ leftOut }) => leftOut],
  [{ type: 'depth', columns: ['u', 'y'], at: [0, 500] }, 'selected', ({ selected }) => selected],
  [{ type: 'quadratic', columns: ['u', 'v'], k: 4 }, 'selected', ({ selected }) => selected],
  [{ type: 'halfspaces', columns: ['u', 'v'] }, 'selected', ({ selected }) => selected],
  [{ type: 'two-means', columns: ['u', 'y'] }, 'cluster', ({ selected }) => selected],
])('%j marks its rows in the column %s', async (reading, name, marked) => {
  const { csv } = randomTable(2);
  const result = await solved(csv, reading);
  const rows = recordsOf(annotate(result, csv, reading));
  expect(rows.flatMap((row, number) => (row[name] === '1' ? [number] : []))).toEqual(marked(result));
});

test('the depth of every row is a column', async () => {
  expect(await annotated('x\n5\nNA\n1\n9\n', { type: 'depth' })).toBe('x,depth\n5,2\nNA,\n1,1\n9,1\n');
});

const CLUSTERS = { type: 'two-means', columns: ['u'] };

test.each([
  [
    'quotes, spaces, breaks and line ends',
    '\ufeffu, note \r\n 1.0 ,"a, ""b""\nc\r\nd"\r\n2,=1+1\r\n9e0,',
    '\ufeffu, note ,cluster\r\n 1.0 ,"a, ""b""\nc\r\nd",1\r\n2,=1+1,1\r\n9e0,,2\r\n',
  ],
  [
    'titles, comments, blank rows and totals',
    'Report\n\nname,u\na,1\n# checked\nb,2\n,\nc,9\nTotal,12\n',
    'Report\n\nname,u,cluster\na,1,1\n# checked\nb,2,1\n,,\nc,9,2\nTotal,12,\n',
  ],
  ['semicolons', 'sep=;\nu;w\n1,5;a\n2,5;b\n9,5;c\n', 'sep=;\nu;w;cluster\n1,5;a;1\n2,5;b;1\n9,5;c;2\n'],
  ['tabs', 'u\tw\n1\t a,b\n2\t\n9\tc\n', 'u,w,cluster\n1," a,b",1\n2,,1\n9,c,2\n'],
  ['blanks', 'u  w\n1 "a b"\n2 b\n9 c\n', 'u,w,cluster\n1,a b,1\n2,b,1\n9,c,2\n'],
  ['trailing commas', 'u,w\n1,a,\n2,b\n9,c,,\n', 'u,w,,,cluster\n1,a,,,1\n2,b,,,1\n9,c,,,2\n'],
  ["R's row names", '"u","w"\n"a",1,5\n"b",2,5\n"c",9,5\n', '"u","w",cluster\n"a",1,5,1\n"b",2,5,1\n"c",9,5,2\n'],
  ["NumPy's header", '# u w\n1 5\n2 5\n9 5\n', '# u w\nu,w,cluster\n1,5,1\n2,5,1\n9,5,2\n'],
  [
    'ARFF',
    "@relation r\n@attribute u real\n@attribute w string\n@data\n1,'a,b'\n2,?\n9,c",
    'u,w,cluster\n1,"a,b",1\n2,?,1\n9,c,2\n',
  ],
])("the user's cells come back unchanged, with %s", async (_, table, expected) => {
  expect(await annotated(table, CLUSTERS)).toBe(expected);
});

test('so do those of a workbook, a code page, a turned table and one with no header', async () => {
  const rows = [['u', 'w'], [1.1, ' é '], [2, true], [9]];
  expect(await annotated(workbook([['S', rows]]), CLUSTERS)).toBe('\ufeffu,w,cluster\n1.1, é ,1\n2,TRUE,1\n9,,2\n');
  expect(await annotated(Buffer.from('u,w\n1 \x80,a\n9 \x80,b\n', 'latin1'), CLUSTERS)).toMatch(/^\ufeff[^]*1 €/);
  expect(await annotated('u,1,2,9\n', { ...CLUSTERS, transpose: true })).toBe('u,1,2,9\ncluster,1,1,2\n');
  expect(await annotated('1.5,5\n2,5\n9,5\n', { type: 'two-means' })).toBe('0,1,cluster\n1.5,5,1\n2,5,1\n9,5,2\n');
});

test('added numbers have the decimal mark of the table', async () => {
  const table = await annotated('x;y\n0;0,5\n2;1,5\n6;3,5\n4;9,0\n', { type: 'lts', k: 3 });
  expect(table.split('\n').at(-2)).toBe('4;9,0;0;2,5;6,5');
});

test('no text that is added can run as a formula', async () => {
  for (const word of ['=cmd()', '+a', '-a', '@a', '-1+2']) {
    const table = await annotated(`x,c\n1,${word}\n2,z\n`, { type: 'classify', class: 'c=z' });
    expect(recordsOf(table)[0]).toEqual({ x: '1', c: word, predicted: `'${word}` });
  }
  expect(recordsOf(await annotated('x,c\n1,-1\n2,1\n', { type: 'classify', class: 'c' }))[0].predicted).toBe('-1');
  const notices = [];
  const book = workbook([
    [
      'S',
      [
        ['u', 'w'],
        [1, '=A1'],
        [9, 'b'],
      ],
    ],
  ]);
  annotate(await solved(book, CLUSTERS), book, { ...CLUSTERS, onNotice: (notice) => notices.push(notice) });
  expect(notices.join()).toMatch(/"=A1" is written as it is/);
});

test('apply computes exactly', () => {
  const result = { status: 'optimal', selected: [], columns: ['p', 'q'], table: { type: 'classify' } };
  // In floats, 0.1 + 0.2 is above 0.3, and the last two rows are the same.
  const table = 'q,p\n0.2,0.1\n0,0.3\n0,0.30000000000000000001\n';
  const rows = recordsOf(apply({ ...result, witness: ['1', '1', '-0.3'] }, table));
  expect(rows.map(({ predicted }) => predicted)).toEqual(['0', '0', '1']);
});

test('apply names what it lacks', async () => {
  const { csv } = randomTable(0);
  const result = await solved(csv, { type: 'lts', columns: ['u', 'kind', 'y'] });
  expect(() => apply(result, 'u,sort\n1,oak\n')).toThrow(/needs "kind", and the table has no such column/);
  expect(() => apply(result, 'U,Kind\n1,OAK\n2,fir\n')).toThrow(/line 3: in column "Kind", "fir" is a category that/);
  expect(() => apply(result, 'u,kind\n1,oak\nx,oak\n')).toThrow(/line 3: in column "u", "x" is not a number/);
  expect(apply(result, 'kind,u\noak,1\n,2\n')).toMatch(/^kind,u,kept,fitted,residual\noak,1,,[\d.]+,\n,2,,,\n$/);
  expect(() => apply({ ...result, witness: ['1'] }, csv)).toThrow(/witness has 1 entries/);
  expect(() => apply({ ...result, columns: undefined }, csv)).toThrow(/does not name its columns/);
  expect(() => apply({ type: 'lts' }, csv)).toThrow(/not a result/);
  expect(() => apply({ status: 'infeasible' }, csv)).toThrow(/has no answer/);
  expect(() => apply({ ...result, table: { type: 'depth' } }, csv)).toThrow(/depth says nothing of new rows/);
});

test('a merged result can be applied', async () => {
  const { csv } = randomTable(0);
  const reading = { type: 'lts', columns: ['u', 'kind', 'y'] };
  const parts = await Promise.all(times(2, (index) => solved(csv, reading, { shard: { index, count: 2 } })));
  expect(apply(merge(parts), csv)).toBe(apply(await solved(csv, reading), csv));
});

test('columns that are named by numbers are found by name, not by place', async () => {
  const result = await solved('name,1,2\nA,3,7\nB,7,15\nC,1,3\nD,9,19\n', { type: 'lts', header: true });
  expect(recordsOf(apply(result, 'name,2,1\nE,11,5\n'))).toMatchObject([{ fitted: '11', residual: '0' }]);
});

test('a name that two columns share is refused', async () => {
  const result = await solved('x,x\n1,2\n3,5\n8,9\n', { type: 'two-means' });
  expect(() => apply(result, 'x\n1\n')).toThrow(/result has two columns called "x"/);
  expect(() => apply({ ...result, columns: ['x', 'y'] }, 'x,x,y\n1,2,3\n')).toThrow(/table has two columns called "x"/);
});
