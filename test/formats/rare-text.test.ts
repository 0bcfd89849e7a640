// The less common layouts and faults of text files.
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { inFileTerms } from '../../src/formats/file-terms.js';
import { numericColumns, parseArrangement, parseProblem, parseZonotope } from '../../src/formats/read.js';
import { parse, show } from '../support/fraction.js';
import { times } from '../support/generate.js';
import { valueAt } from '../support/oracle.js';

const FACTORS = { type: 'quadratic' };
const CLASSIFY = { type: 'classify', class: 'c' };
const BANNER = '%%MatrixMarket matrix coordinate real';

const exactly = (rows) => rows.map((row) => Array.from(row, (cell) => show(parse(cell))).join(' '));
const noticesOf = (text, options) => parseProblem(text, options).notices.join('\n');

describe('a table', () => {
  // Each case has the columns that must be read, and a notice that must be given.
  test.each([
    ['percentages', 'a\n5%\n1.5e1%\n2‰\n', {}, ['1/20 3/20 1/500'], /"5%" is 0.05/],
    ['dollars with thousands', 'a;b\n$1,200;1\n$3,400;2\n', {}, ['1200 3400', '1 2'], /is 1200/],
    [
      'a decimal comma that another column shows',
      'a;b\n1,250;0,5\n2,500;1\n',
      { columns: ['a'] },
      ['5/4 5/2'],
      /decimal comma/,
    ],
    ['three decimals after a point', 'a,b\n1.250,1\n2.500,2\n', {}, ['5/4 5/2', '1 2'], /2 items/],
    ['negative numbers in brackets', '(1)\n(2)\n', {}, ['-1 -2'], /is -1/],
    ['a total', 'n,a\nx,1\ny,2\nz,4\nTotal,7\n', {}, ['1 2 4'], /left out line 5 .* sums/],
    ['a total that is a mean', 'n,a\nx,1\ny,2\nz,6\nOverall,3\n', {}, ['1 2 6'], /left out line 5/],
    ['a total of two words', 'n a\nx 1\ny 2\nz 4\nGrand total 7\n', {}, ['1 2 4'], /left out line 5/],
    ['a total on top', 'n,a\nTotal,7\nx,1\ny,2\nz,4\n', {}, ['1 2 4'], /left out line 2/],
    ['a total with no name', 'n,a\nx,1\ny,2\nz,4\n,7\n', {}, ['1 2 4'], /left out line 5/],
    ['an item that equals the total', 'n,a\nx,1\ny,2\nz,4\nw,7\n', {}, ['1 2 4 7'], /kept as an item/],
    ['an item named Max', 'n,a\nx,1\ny,2\nz,9\nMax,4\n', {}, ['1 2 9 4'], /4 items/],
    [
      'many summaries',
      'n,a\nx,1\ny,2\nz,6\nmean,3\nmedian,2\nmin,1\nmax,6\nsd,2.65\nvar,7\ncount,3\n',
      {},
      ['1 2 6'],
      /line 11 .* counts/,
    ],
    ['numbers as names beside an empty corner', ',5,7\nx,1,2\ny,3,4\n', {}, ['1 3', '2 4'], /names of the columns/],
    ['years as names beside an id', 'id,2019,2020\nx,1,2\ny,3,4\n', {}, ['1 3', '2 4'], /names of the columns/],
    [
      'years among years',
      '2019,2020\n2018,2021\n2020,2019\n',
      {},
      ['2019 2018 2020', '2020 2021 2019'],
      /read as data/,
    ],
    ['a first row of 0 and 1', '0,1\n5,7\n', {}, ['0 5', '1 7'], /read as data/],
    ['such a row under a comment', '# u,v,w\n0,1,2\n5,7,9\n', {}, ['0 5', '1 7', '2 9'], /read as data/],
    ['its size above it', '2 3\n1 5 3\n4 5 6\n', {}, ['1 4', '5 5', '3 6'], /passed over/],
    [
      'a title and no corner, transposed',
      'Title\nu,v,w\na,1,5,3\nb,4,5,6\nc,9,8,7\n',
      { transpose: true },
      ['1 5 3', '4 5 6', '9 8 7'],
      /passed over/,
    ],
    ['many columns and few rows', 'a,b,c,d,e\n1,2,3,4,5\n', {}, ['1', '2', '3', '4', '5'], /pass --transpose/],
  ])('with %s is read', (_, text, options, columns, notice) => {
    const { problem, notices } = parseProblem(text, { ...FACTORS, ...options });
    expect(exactly(problem.factors)).toEqual(columns);
    expect(notices.join('\n')).toMatch(notice);
  });

  test('skips a first row whose cells are all missing, and counts it', () => {
    expect(parseProblem('n,a,b\nw,NA,NA\nx,1,2\ny,3,5\n', { type: 'lts' })).toMatchObject({
      numbers: [1, 2],
      skipped: [0],
    });
  });

  test('becomes a product, or halfspaces, with its special column', () => {
    expect(parseProblem('a,linear,b\n1,2,3\n4,5,6\n', { type: 'product' }).problem).toEqual({
      type: 'product',
      a: [1, 4],
      b: [3, 6],
      linear: [2, 5],
    });
    expect(parseProblem('a,offset\n1,2\n4,5\n', { type: 'halfspaces' }).problem).toEqual({
      type: 'halfspaces',
      normals: [[1], [4]],
      offsets: [2, 5],
    });
  });

  test('takes the later of two classes for class 1, however they are spelt', () => {
    const { problem, notices } = parseProblem('a,c\n1,Some\n2,none\n3,some\n', CLASSIFY);
    expect(problem).toMatchObject({ classes: [1, 0, 1], meta: { classes: ['c = none', 'c = Some'] } });
    expect(notices.join()).toMatch(/class 1 is c = Some.*taken as one/);
  });

  test('names its columns of numbers', () => {
    expect(numericColumns('id,name,a,b\n1,x,2,3\n2,y,4,5\n')).toEqual(['a', 'b']);
  });

  test('has the lists of a result restated in its own row numbers', () => {
    const file = parseProblem('a,b\n1,2\n,3\n4,5\n', { type: 'depth' });
    const lists = {
      optima: [[0, 1]],
      localOptima: [{ selected: [1] }],
      byK: [{ selected: [1] }, { k: 2 }],
      depths: [7, 8],
    };
    expect(inFileTerms(file, lists)).toEqual({
      columns: ['a', 'b'],
      table: { type: 'depth' },
      optima: [[0, 2]],
      localOptima: [{ selected: [2] }],
      byK: [{ selected: [2] }, { k: 2 }],
      depths: [7, null, 8],
      skipped: [1],
    });
  });

  test('is read from an ArrayBuffer of big-endian UTF-16', () => {
    const bytes = Uint8Array.from(Buffer.from('\ufeffa\n7\n8\n', 'utf16le').swap16());
    expect(parseProblem(bytes.buffer, FACTORS).problem.factors).toEqual([[7, 8]]);
  });
});

describe('a model', () => {
  // Each case has the value of the selection of items 0 and 1.
  test.each([
    ['a market split', '2 3\n1 2 3 4\n5 6 7 8 # a row\n', { format: 'qoblib' }, (3 - 4) ** 2 + (11 - 8) ** 2],
    ['the first of two problems', '2\n2 1\n1 2 3\n2 1\n1 2 5\n', { format: 'orlib', problem: 1 }, 6],
    ['the last of two problems', '2\n2 1\n1 2 3\n2 1\n1 2 5\n', { format: 'orlib', problem: 2 }, 10],
    ['a repeated entry of qbsolv', 'p qubo 0 2 0 1\n0 1 3\n0 1 5 # the later one\n', {}, 5],
    ["dimod's entries under the name .qubo", '# vartype=BINARY\n0 1 3\n0 1 5\n', { name: 'model.qubo' }, 8],
    ['a skew-symmetric matrix', `${BANNER} skew-symmetric\n2 2 1\n2 1 3\n`, { sense: 'max' }, 0],
    ['a large sparse matrix', `${BANNER} general\n101 101 2\n1 2 3\n1 2 4\n`, { sense: 'max' }, 7],
    ['transposed entries', `${BANNER} general\n1 2 2\n1 1 3\n1 2 4\n`, { ...FACTORS, transpose: true }, 49],
    ['one line of JSON', '\n{"type":"product","a":[1,2],"b":[3,4],"meta":[true,null,[]]}\n', { name: 'one.jsonl' }, 21],
  ])('that is %s has the right value', (_, text, options, value) => {
    expect(valueAt(parseProblem(text, options).problem, [0, 1])).toEqual(parse(value));
  });

  test('says when an option changes its meaning', () => {
    expect(noticesOf('p qubo 0 1 1 0\n0 0 1\n', { sense: 'max' })).toMatch(
      /--sense max overrides the file's own sense/,
    );
    expect(noticesOf('4,2\n3,4\n', { type: 'matrix', sense: 'max', domain: 'spin' })).toMatch(/only adds a constant/);
  });
});

test('a file of cdd gives only the rows that it declares, with equations as hyperplanes', () => {
  const read = parseArrangement('linearity 1 1\nbegin\n1 3 integer\n1 2 3\n4 5 6 end\n');
  expect(read).toEqual({ normals: [[2, 3]], offsets: [1] });
  expect(read.notices.join()).toMatch(/"linearity" marks \(row 1\).*the last 1 of 2 were left out/);
  expect(() => parseArrangement('begin\n1 3 integer\n1 2 3\n')).toThrow('the file has no line "end"');
});

test('an arrangement and a zonotope are read from JSON', () => {
  expect(parseArrangement('{"normals":[[1,2]]}')).toEqual({ normals: [[1, 2]] });
  expect(parseZonotope('{"generators":[[1,2]]}')).toEqual({ generators: [[1, 2]] });
});

test.each([
  [/is UTF-32/, Uint8Array.of(0xff, 0xfe, 0, 0, 49, 0, 0, 0), {}],
  [/compressed with gzip/, Uint8Array.of(0x1f, 0x8b, 8), {}],
  [/encoding "klingon" is not known/, Uint8Array.of(49), { encoding: 'klingon' }],
  [/but the text ends/, '{"type":', {}],
  [/holds 2 inputs/, '{"a":1}\n{"a":2}\n', {}],
  [/--columns applies to tables and arrays/, '{"type":"lts"}', { columns: ['a'] }],
  [/--at goes with --type depth/, 'a\n1\n', { ...FACTORS, at: [1] }],
  [/--linear goes with --type quadratic or product/, 'a,b\n1,2\n', { type: 'lts', linear: 'a' }],
  [/no rows of numbers/, 'a,b\nx,y\n', FACTORS],
  [/no column of numbers/, 'a,b\nx,1\ny,z\nw,v\n', FACTORS],
  [/lts needs two columns; name them/, 'a,b\n1,2\n', { type: 'lts', columns: ['a'] }],
  [/33 columns of numbers for 251 items, and the limit is 32/, `${times(33, () => 7)}\n`.repeat(251), FACTORS],
  [/no row has a value in each of "a", "b"/, 'a,b\n1,NA\nNA,2\n', { type: 'lts' }],
  [/"c" is the class, so it cannot also predict it/, 'a,c\n1,0\n2,1\n', { ...CLASSIFY, columns: ['a', 'c'] }],
  [/no row has the class "z"/, 'a,c\n1,x\n2,y\n', { ...CLASSIFY, class: 'C=z' }],
  [/"€2" is not in \$/, 'a\n$1\n€2\n', FACTORS],
  [/"2.500" could be 2.500 or 2500/, 'a;b\n1.250;1\n2.500;2\n', FACTORS],
  [/could be data or the names/, '2019,2020\n1,2\n3,4\n', FACTORS],
  [/could be data or the names/, '0,1\n0.5,2\n3,4\n', FACTORS],
  [/sums of only some columns/, 'n,a,b\nx,1,1\ny,2,2\nz,4,4\nTotal,7,50\n', FACTORS],
  [/line 3: the table has 3 columns, but this row has 2/, 'a,1,2\nb,3,4\nc,5\n', { ...FACTORS, transpose: true }],
  [/line 2, cell 3: .*"x" is not a number/, 'a,1,2,3\nb,3,x,5\n', { ...FACTORS, transpose: true }],
  [/nested more than 64 deep/, `[[1],${'['.repeat(70)}`, FACTORS],
  [/looks like a market split/, '2 3\n1 2 3 4\n5 6 7 8\n', {}],
  [/looks like a matrix under its size/, '3\n1 2 3\n4 5 6\n7 8 9\n', {}],
  [/looks like an OR-Library file/, '1\n2 1\n1 2 3\n', {}],
  [/holds 2 problems/, '2\n2 1\n1 2 3\n2 1\n1 2 5\n', { format: 'orlib' }],
  [/there is no problem 2/, '2 1\n1 2 3\n', { format: 'orlib', problem: 2 }],
  [/claims 3 problems, but the file has 1/, '3\n2 1\n1 2 3\n', { format: 'orlib', problem: 1 }],
  [/no line with the numbers of variables/, '# nothing\n', { format: 'gset' }],
  [/a cut is already over both sides/, '2 1\n1 2 3\n', { format: 'gset', domain: 'spin' }],
  [/no line "m n"/, '# nothing\n', { format: 'qoblib' }],
  [/line 3: this row has 2 numbers, not 3/, '2 2\n1 2 3\n4 5\n', { format: 'qoblib' }],
  [/its variables are spin, not binary/, '# vartype=SPIN\n0 1 1\n', { domain: 'binary' }],
  [/has no entries/, '# vartype=SPIN\n', {}],
  [/use_bytes=True/, '{"variable_labels":[],"use_bytes":true}', {}],
  [/no line "p qubo/, 'c nothing\n', { format: 'qubo' }],
  [/line 1: expected the line "p qubo ..." before/, '0 0 1\np qubo 0 1 1 0\n', {}],
  [/repeats line 2 in the other order/, 'p qubo 0 2 0 2\n0 1 3\n1 0 5\n', {}],
  [/the offset "1e9999" has an exponent/, 'c offset: 1e9999\np qubo 0 1 1 0\n0 0 1\n', {}],
  [/no line with the size follows/, `${BANNER} general\n% nothing\n`, {}],
  [/the matrix has 2000000 rows/, `${BANNER} general\n2000000 2000000 0\n`, {}],
  [/the array is 20000000 × 1/, `${BANNER} general\n20000000 1 0\n`, FACTORS],
  [/too many to hold in full/, `${BANNER} general\n9000000 5 0\n`, FACTORS],
])('a faulty file is refused with %s', (message, content, options) => {
  expect(() => parseProblem(content, options)).toThrow(InputError);
  expect(() => parseProblem(content, options)).toThrow(message);
});
