// Tables as programs print them, and the rows and columns that could be mistaken for data.
import { InputError, parseProblem, parseZonotope } from 'topes';
import { describe, expect, test } from 'vitest';

const rowsIn = (content, reading) =>
  parseZonotope(content, reading)
    .generators.map((row) => row.map(Number).join(' '))
    .join('; ');
const noticesOf = (content, reading) => parseZonotope(content, reading).notices.join('\n');

describe('rows in brackets', () => {
  test.each([
    ["Sage's vectors", '(0, 1, 2)\n(5, -6, 4)\n'],
    ["Sage's matrix", '[ 0  1  2]\n[ 5 -6  4]\n'],
    ['tuples without blanks', '(0,1,2),\r\n(5,-6,4),\r\n'],
    ['a list of tuples', '[(0, 1, 2), (5, -6, 4)]'],
    ['a tuple of tuples', '((0, 1, 2), (5, -6, 4))'],
    ["NumPy's scalars", '[(np.int64(0), np.int64(1), np.int64(2)), (np.int64(5), np.int64(-6), np.int64(4))]'],
    ["NumPy's print, wrapped", '[[ 0.  1.\n   2.]\n [ 5. -6.\n   4.]]\n'],
    ["NumPy's repr", 'array([[ 0.,  1.,  2.],\n       [ 5., -6.,  4.]], dtype=float32)\n'],
    ['a list of arrays', '[array([0, 1, 2]), array([ 5, -6,  4])]'],
    ['JSON', '[\n  [\n    0,\n    1,\n    2\n  ],\n  ["5", "-6", "4"]\n]\n'],
    ['GAP', 'A := [ [ 0, 1, 2 ],\n  [ 5, -6, 4 ] ];\n'],
    ['Mathematica', '{{0, 1, 2}, {5, -6, 4}}'],
    ['MATLAB', 'A = [0 1 2; 5 -6 4];'],
    ['semicolons and decimal commas', '(0; 1,0; 2)\n(5; -6,0; 4)\n'],
    ['a title, names and comments', 'Walls of room 2\nx y z\n(0, 1, 2) # (north)\n\n# more\n(5, -6, 4)\n'],
  ])('are read from %s', (_, content) => {
    for (const name of ['rows.txt', 'rows.json'].slice(0, content.startsWith('[') ? 2 : 1))
      expect(rowsIn(content, { name })).toBe('0 1 2; 5 -6 4');
    expect(rowsIn(content, { columns: ['2', '0'] })).toBe('2 0; 4 5');
  });

  test('keep fractions and long numbers exact', () => {
    expect(parseZonotope('[[1//3, 9007199254740993]]').generators).toEqual([['1/3', '9007199254740993']]);
  });

  test('are a column if there is one flat list', () => {
    expect(rowsIn('[0, 5, 7]')).toBe('0; 5; 7');
    expect(rowsIn('array([0, 5,\n       7, 8])')).toBe('0; 5; 7; 8');
    expect(rowsIn('[[0, 5, 7]]')).toBe('0 5 7');
  });

  test('take the flags of a table', () => {
    const { problem } = parseProblem('[[1, 2], [3, 4]]', { name: 'q.json', type: 'matrix', sense: 'max' });
    expect(problem.q.flat()).toEqual([1, 2, 3, 4]);
  });

  test.each([
    ['(5),(3)\n(2),(1)\n', '-5 -3; -2 -1'],
    ['(5)\n3\n', '-5; 3'],
    ['(1,5);(3,5)\n(2,5);(1,5)\n', '-1.5 -3.5; -2.5 -1.5'],
    ['part,u,v\nitem (0),5,3\nitem (1),1,6\n', '5 3; 1 6'],
    ['bin\tu\tv\n(0, 10]\t5\t3\n(10, 20]\t1\t6\n', '5 3; 1 6'],
    ['     [,1] [,2]\n[1,]    5    3\n[2,]    1    6\n', '5 3; 1 6'],
    ['name,u,v\n(1 of 2,5,3\nb,1,6\n', '5 3; 1 6'],
  ])('are not seen in the labels or the negative numbers of %j', (content, rows) => {
    expect(rowsIn(content)).toBe(rows);
  });

  test.each([
    ['(1, 2, 3)\n(4, 5)\n', /line 2: the first row has 3 entries, but this one has 2/],
    ['[[1, 2],\n [3, 4]\n', /line 1: a bracket is never closed/],
    ['[[1, 2],\n [3, x], [5, 6]]', /line 2: .*"x" is not a number/],
    ['[[[1, 2], [3, 4]],\n [[5, 6], [7, 8]]]', /line 2: .*only 2 dimensions/],
    ['[[1 2]\n ...\n [3 4]]', /line 2: the dots stand for numbers/],
    ['[[1, 2], 3,\n [4, 5]]', /line 1: ", 3," stands between the rows/],
    ['[1 2\n3 4]', /line 1: .*end each row with ";"/],
    ['[1,5 2,5]\n[3,5 4,5]\n', /line 1: "5 2" is not one number/],
    ['a = 1, (1, 2, 3)\nb = 2, (4, 5, 6)\n', /line 1: the list .* remove the brackets/],
    ['A vertex at (1, 2, 3)\nA vertex at (4, 5, 6)\n', /line 1: the list .* remove the brackets/],
    ['(3) (0 1) (1 -1)\n1 2 3\n', /line 1: .*sparse row of polymake's/],
  ])('are refused in %j', (content, message) => {
    expect(() => parseZonotope(content)).toThrow(InputError);
    expect(() => parseZonotope(content)).toThrow(message);
  });
});

describe("pandas' default file", () => {
  test('of one column gets a notice about its header', () => {
    const series = '0\n11.5\n12.5\n';
    expect(noticesOf(series)).toMatch(/line 1 \(0\) was read as data; pass --header/);
    expect(rowsIn(series, { header: true })).toBe('11.5; 12.5');
    expect(noticesOf(series, { header: false })).not.toMatch(/--header/);
  });

  test('has its columns chosen by their names', () => {
    expect(rowsIn(',0,1,2\n0,-9,4,5\n1,8,6,-1\n', { columns: ['0', '1'] })).toBe('-9 4; 8 6');
    expect(rowsIn(',0\n0,11.5\n1,12.5\n', { columns: ['0'] })).toBe('11.5; 12.5');
  });

  test('gets a notice for a row of empty cells, but not for a blank line', () => {
    expect(noticesOf('x,y\n,\n1,2\n,\n3,4\n')).toMatch(/left out line 2, line 4, where every cell is empty/);
    expect(noticesOf('x\n1\n""\n3\n')).toMatch(/left out line 3, where/);
    expect(noticesOf('Survey,\n,\nx,y\n1,2\n\n3,4\n,\n')).not.toMatch(/empty/);
  });
});

describe("4ti2's line with the size", () => {
  const sized = '3 2\n1 -9\n1 -2\n1 -8\n';

  test('is not a row of its files', () => {
    expect(rowsIn(sized, { name: 'a.mat' })).toBe('1 -9; 1 -2; 1 -8');
    expect(rowsIn(sized, { name: 'a.mat', header: false })).toBe('3 2; 1 -9; 1 -2; 1 -8');
    expect(rowsIn('2 1\n7\n8\n')).toBe('7; 8');
    expect(rowsIn('2 3\n1 2 3\n4 5 6\n', { transpose: true })).toBe('1 4; 2 5; 3 6');
  });

  test('gets a notice where it could be one', () => {
    expect(noticesOf(sized)).toMatch(/line 1 \(3 2\) was read as data; pass --header if it is the table's size/);
    expect(rowsIn(sized, { header: true })).toBe('1 -9; 1 -2; 1 -8');
  });
});

test.each([
  ['1,2,3,4\n5,6,7,9\n', { type: 'r2' }, /pass --transpose/, { transpose: true }],
  ['1,2,3,4\n5,6,7,9\n3,1,4,1\n', { type: 'r2' }, /with --columns A,B/, { columns: ['0', '2'] }],
  ['a,a,b\n1,2,3\n', { type: 'r2', columns: ['a', 'b'] }, /give its number/, { columns: ['1', 'b'] }],
  ['x,y=1\n1,u\n2,v\n3,w\n', { type: 'classify', class: 'y=1' }, /--class y=1=VALUE/, { class: 'y=1=u' }],
  ['1\n5\n3\n', {}, /pass --type/, { type: 'two-means' }],
])('the advice for %j works when followed', (content, reading, advice, followed) => {
  expect(() => parseProblem(content, reading)).toThrow(advice);
  expect(() => parseProblem(content, { ...reading, ...followed })).not.toThrow();
});

test('no flag is advised where none would help', () => {
  expect(() => parseProblem('x\n1\n2\n', { type: 'r2' })).toThrow(/two columns of numbers, and the only one is "x"$/);
  expect(() => parseZonotope('1,1,x\n2,3,4\n', { header: true, columns: ['1'] })).toThrow(/rename one of them/);
});
