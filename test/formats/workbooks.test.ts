// Workbooks, ARFF files, and the formats that are named and not read.
import { strToU8, zipSync } from 'fflate';
import { parseProblem, previewTable } from 'topes';
import { expect, test } from 'vitest';
import { times } from '../support/generate.js';
import { sheetXml, workbook } from '../support/workbook.js';

const ROWS = [
  ['u', 'v'],
  [2.1, 7],
  [-0.3, 1e21],
  [4, 1e-7],
];
const POINTS = ROWS.slice(1);
const read = (content, options) => parseProblem(content, { type: 'two-means', ...options });
const pointsIn = (content, options) => read(content, options).problem.points.map((point) => point.map(Number));
const cellsIn = (content, options) => previewTable(content, options).rows.map(({ cells }) => cells);

test('a number in a workbook means the shortest decimal that prints it', () => {
  const { points } = read(workbook([['Data', ROWS]])).problem;
  expect(points.map((point) => point.join(' '))).toEqual(['2.1 7', '-0.3 1e+21', '4 1e-7']);
});

test('the first visible sheet with a number is read, unless another is named', () => {
  const other = [ROWS[0], [5, 6], [8, 9]];
  const book = workbook([
    ['Notes', [['Read me first']]],
    ['Old', other, 'state="hidden"'],
    ['R & D', ROWS],
    ['Blank', []],
  ]);
  expect(pointsIn(book)).toEqual(POINTS);
  expect(read(book).notices[0]).toMatch(/read the sheet "R & D"; --sheet chooses from "Notes", "Old"/);
  for (const sheet of ['Old', 'old', '2']) expect(pointsIn(book, { sheet })).toEqual(other.slice(1));
  expect(() => read(book, { sheet: 'Blank' })).toThrow(/"Blank" is empty/);
  expect(() => read(book, { sheet: 'New' })).toThrow(/no sheet "New"/);
  expect(() => read('u,v\n1,2\n', { sheet: '1' })).toThrow(/--sheet applies to .xlsx/);
  expect(previewTable(book).sheets).toEqual(['Notes', 'Old', 'R & D', 'Blank']);
});

test('shared, rich and escaped text is read, with any prefix, and without the places of cells', () => {
  const sharedStrings =
    '<x:sst><x:si><x:r><x:t>a</x:t></x:r><x:r><x:t xml:space="preserve"> &amp; b</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh></x:si>' +
    '<x:si><x:t>&#128512;_x0041_<![CDATA[<]]></x:t></x:si></x:sst>';
  const row = (cells) => `<x:row>${cells.join('')}</x:row>`;
  const sheet = `<x:worksheet><x:sheetData>${row(times(2, (s) => `<x:c t='s'><x:v>${s}</x:v></x:c>`))}${row([
    '<x:c><x:f>1+1</x:f><x:v>2</x:v></x:c>',
    '<x:c t="b"><x:v>1</x:v></x:c>',
  ])}</x:sheetData></x:worksheet>`;
  expect(cellsIn(workbook([['S', sheet]], { sharedStrings }))).toEqual([
    ['a & b', '😀A<'],
    ['2', 'TRUE'],
  ]);
});

test('dates are text, as in a CSV file, and so are no predictors', () => {
  const styles =
    '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd hh:mm"/>' +
    '<numFmt numFmtId="165" formatCode="[Red]0.0&quot; days&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>' +
    '<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>';
  const styled = (style, value) => ({ xml: `s="${style}"><v>${value}</v>` });
  const rows = [
    ['day', 'moment', 'wait'],
    ...times(2, (i) => [styled(1, 45_292 + i), styled(2, 45_292.75), styled(3, 2.5)]),
  ];
  expect(cellsIn(workbook([['S', rows]], { styles }))[1]).toEqual(['2024-01-01', '2024-01-01 18:00:00', '2.5']);
  expect(cellsIn(workbook([['S', rows]], { styles }, 'date1904="1"'))[1][0]).toBe('2028-01-02');
  expect(read(workbook([['S', rows]], { styles })).columns).toEqual(['wait']);
});

test('numbers that were typed as text keep their decimal mark, and true numbers their value', () => {
  const withText = (text) => workbook([['S', [ROWS[0], [1.234, text], [2, '3']]]]);
  expect(pointsIn(withText('2,5'))[0]).toEqual([1.234, 2.5]);
  expect(() => read(withText('2,500'))).toThrow(/cell D5: "2,500" could be 2500 or 2.500/);
  expect(pointsIn(withText('2,500'), { decimal: '.' })[0]).toEqual([1.234, 2500]);
});

test("a note's comma changes no other column", () => {
  for (const note of ['1,5', '1,250']) {
    const book = workbook([
      [
        'S',
        [
          ['u', 'v', 'note'],
          [3.1, '1.250', note],
          [2, 7, 'dry'],
          [4, 9, 'wet'],
        ],
      ],
    ]);
    expect(pointsIn(book)[0]).toEqual([3.1, 1.25]);
  }
  const german = workbook([['S', [ROWS[0], ['1,5', '1.250'], ['2', '7'], ['3,25', 0.125]]]]);
  expect(pointsIn(german)).toEqual([
    [1.5, 1250],
    [2, 7],
    [3.25, 0.125],
  ]);
});

test('a cell that spans rows holds for each of them', () => {
  const rows = [
    ['site', 'v'],
    ['north', 1],
    [undefined, 2],
    ['south', 4],
    [undefined, 8],
    [undefined, 9],
  ];
  const merges = '<mergeCells><mergeCell ref="C5:C6"/><mergeCell ref="C7:C8"/></mergeCells></worksheet>';
  const book = workbook([['S', sheetXml(rows).replace('</worksheet>', merges)]]);
  expect(cellsIn(book).map(([site]) => site)).toEqual(['site', 'north', 'north', 'south', 'south', '']);
});

test('rows whose formulas sum up their columns are left out, and other formulas are data', () => {
  const computed = (formula, value) => ({ xml: `><f>${formula}</f><v>${value}</v>` });
  const subtotal = [computed('SUM(C5:C6)', 0), computed('AVERAGE($D$5:$D$6)', 0)];
  const total = [computed('SUBTOTAL(109,[u])', 0), computed('SUBTOTAL(109,Table1[v])', 0)];
  const running = [computed('C8+1', 5), computed('SUM(C5:C9)', 6)];
  const book = workbook([['S', [...ROWS.slice(0, 3), subtotal, ROWS[3], running, total]]]);
  expect(pointsIn(book)).toEqual([...POINTS, [5, 6]]);
  expect(read(book).notices.join()).toMatch(/left out row 7 .*whose formulas sum up.*left out row 10/);
  const uncomputed = workbook([['S', [...ROWS, [1, computed('C8*2', 0)]]]]);
  expect(read(uncomputed).notices.join()).toMatch(/all 1 formulas have the stored value 0/);
});

test('a title may hold a number', () => {
  const book = workbook([['S', [['Year', 2024], ['name', 'u', 'v'], ...POINTS.map((point) => ['A', ...point])]]]);
  expect(pointsIn(book)).toEqual(POINTS);
});

test('errors, gaps, hidden rows and formulas with no value are named', () => {
  const withCell = (cell) => workbook([['S', [...ROWS, [1, cell]]]]);
  expect(() => read(withCell({ xml: 't="e"><v>#DIV/0!</v>' }))).toThrow(/cell D8: in column "v", "#DIV\/0!" is not a/);
  expect(read(withCell(undefined)).skipped).toEqual([3]);
  expect(read(withCell({ xml: '><f>A1</f><v/>' })).notices.join()).toMatch(/1 formulas have no stored value/);
  const filtered = sheetXml(ROWS).replace('r="5"', 'r="5" hidden="1"');
  expect(read(workbook([['S', filtered]])).notices.join()).toMatch(/1 hidden or filtered rows were read/);
});

test('a damaged workbook is refused by its cause', () => {
  expect(() => read(workbook([['S', sheetXml(ROWS).slice(0, -30)]]))).toThrow(/sheets\/0.xml" is damaged/);
  expect(() => read(workbook([['S', [[{ xml: 't="s"><v>7</v>' }]]]]))).toThrow(/cell "C4" holds "7"/);
  expect(() => read(workbook([['S', ROWS]]).slice(0, -40))).toThrow(/cut short/);
  expect(() => read(workbook([['S', []]]))).toThrow(/no visible sheet with anything/);
});

test("a workbook's limits hold for what it unpacks to", () => {
  const withSize = (size) => {
    const book = Buffer.from(workbook([['S', ROWS]]));
    book.writeUInt32LE(size, book.lastIndexOf('PK\x01\x02', undefined, 'latin1') + 24);
    return book;
  };
  expect(() => read(withSize(2 ** 30))).toThrow(/unpacks to more than 500 MiB/);
  expect(() => read(withSize(40))).toThrow(/damaged/);
  // A few cells on a diagonal stand for a vast table.
  const diagonal = times(8000, (i) => `<row>${i === 0 ? '<c><v>1</v></c>'.repeat(8000) : '<c><v>1</v></c>'}</row>`);
  expect(() => read(workbook([['S', `<sheetData>${diagonal.join('')}</sheetData>`]]))).toThrow(
    /limit is 50000000 cells/,
  );
});

const ARFF = `% A comment, with a 'quote
@RELATION 'two words'

@attribute 'first one' numeric % trailing
@ATTRIBUTE v\tREAL
@attribute kind {1, 'it\\'s, odd', 3}
@attribute when date "yyyy-MM-dd"
@data
2.1,7,1,2024-01-01
% between
-0.3 , 1e21 , 'it\\'s, odd', "2024-01-02"
4\t1e-7\t3\t?
{1 5, 3 2024-01-03}
?,1,1,?
`;

test('ARFF is read with its quotes, comments, gaps and sparse rows, whatever the file is called', () => {
  for (const name of ['data.arff', 'data.txt']) expect(pointsIn(ARFF, { name })).toEqual([...POINTS, [0, 5]]);
  expect(read(ARFF)).toMatchObject({ columns: ['first one', 'v'], skipped: [4] });
  expect(read(ARFF, { columns: ['kind'] }).columns).toEqual(["kind=it's, odd", 'kind=1', 'kind=3']);
});

test.each([
  [ARFF.replace('@data', '@dta'), /line 8: expected @attribute or @data/],
  [ARFF.slice(0, ARFF.indexOf('@data')), /no line @data/],
  [ARFF.replace('REAL', 'relational'), /line 5: .* is relational/],
  [ARFF.replace("'first one'", 'first one'), /line 4: .*a name with a space needs quotes/],
  [`${ARFF}1,2,3\n`, /line 15: the table has 4 columns, but this row has 3/],
  [`${ARFF}1,2,3,?,{2}\n`, /line 15: this row has a weight/],
  [`${ARFF}1,2,'3,?\n`, /line 15: a quoted value is never closed/],
  [`${ARFF}{9 1}\n`, /line 15: a sparse entry is a column from 0 to 3/],
  [`${ARFF}x,2,3,?\n`, /line 15: in column "first one", "x" is not a number/],
])('bad ARFF %# is refused by its line', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each([
  ['<stata_dta><header>', /Stata.*export delimited/],
  ['\x72\x02\x01\x00\x03', /Stata/],
  ['$FL2@(#) IBM', /SPSS.*Export/],
  ['PAR1\x15\x04', /Parquet.*to_csv/],
  ['\xd0\xcf\x11\xe0\xa1\xb1', /\.xls\).*save it as \.xlsx/],
  ['+1 1:0.5 3:2\n-1 2:1e-3\n', /libsvm.*load_svmlight_file/],
  [Buffer.from(zipSync({ 'content.xml': strToU8('<a/>') })).toString('latin1'), /OpenDocument/],
])('unread format %# is named, with the way to export it', (start, message) => {
  expect(() => read(Buffer.from(start, 'latin1'))).toThrow(message);
});

test('tables that only look like such formats are read', () => {
  expect(pointsIn('PAR1,PAR2\n1,2\n3,5\n')).toHaveLength(2);
  expect(pointsIn('1.5 10:30\n2.5 11:45\n')).toEqual([[1.5], [2.5]]);
});
