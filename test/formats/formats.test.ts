import fc from 'fast-check';
import { countChambers, inFileTerms, InputError, parseArrangement, parseProblem, parseZonotope, solve } from 'topes';
import { describe, expect, test } from 'vitest';
import { parseJson } from '../../src/formats/json.js';
import { quadratic, times, transpose } from '../support/generate.js';

const bytes = (text, encoding) => new Uint8Array(Buffer.from(text, encoding));
const lines = (rows, delimiter = ' ') => `${rows.map((row) => row.join(delimiter)).join('\n')}\n`;

function npy(rows, type = '<f8', fortran = false, shape = `${rows.length}, ${rows[0].length}`) {
  const header = `{'descr': '${type}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape}), }\n`;
  const values = (fortran ? transpose(rows) : rows).flat();
  const writer = { f8: 'setFloat64', f4: 'setFloat32', i4: 'setInt32', i8: 'setBigInt64' }[type.slice(1)];
  const data = new DataView(new ArrayBuffer(values.length * type[2]));
  values.forEach((value, i) => data[writer](i * type[2], type.endsWith('i8') ? BigInt(value) : value, type[0] === '<'));
  return new Uint8Array([
    0x93,
    ...bytes('NUMPY'),
    1,
    0,
    header.length,
    0,
    ...bytes(header),
    ...new Uint8Array(data.buffer),
  ]);
}

const N = 32;
const model = quadratic(1, N, [1, -2], 'generic', { sense: 'min' });
const q = times(N, (i) =>
  times(
    N,
    (j) =>
      model.factors[0][i] * model.factors[0][j] -
      2 * model.factors[1][i] * model.factors[1][j] +
      (i === j ? model.linear[i] : 0),
  ),
);
const upper = q.flatMap((row, i) => row.map((value, j) => [i, j, value]).slice(i));
const once = upper.map(([i, j, value]) => [i, j, i === j ? value : 2 * value]);
const pairs = once.filter(([i, j]) => i !== j);
const fromOne = upper.map(([i, j, value]) => [j + 1, i + 1, value]);
const items = transpose([...model.factors, model.linear]);
const asMatrix = { type: 'matrix', sense: 'min' };
const asFactors = { type: 'quadratic', weights: [1, -2], sense: 'min' };
const bqm = {
  variable_labels: times(N, (i) => `x${i}`),
  variable_type: 'BINARY',
  offset: 0,
  linear_biases: q.map((row, i) => row[i]),
  ...Object.fromEntries(transpose(pairs).map((list, c) => [`quadratic_${['head', 'tail', 'biases'][c]}`, list])),
};

const FILES = [
  ['JSON', JSON.stringify(model), {}],
  ['CSV of factors', lines([['u', 'v', 'linear'], ...items], ','), asFactors],
  [
    'savetxt of factors',
    `# u v c\n${lines(items.map((row) => row.map((value) => value.toExponential(18))))}`,
    { ...asFactors, linear: 'c' },
  ],
  ['TSV of a matrix', lines(q, '\t'), asMatrix],
  ['npy of factors', npy(items, '<i8', true), { ...asFactors, linear: '2' }],
  ['npy of a matrix', npy(q, '>f4'), asMatrix],
  [
    'Matrix Market, symmetric',
    `%%MatrixMarket matrix coordinate integer symmetric\n% note\n${N} ${N} ${upper.length}\n${lines(fromOne)}`,
    { sense: 'min' },
  ],
  [
    'Matrix Market, array',
    `%%MatrixMarket matrix array real symmetric\n${N} ${N}\n${lines(upper.map((entry) => [entry[2]]))}`,
    { sense: 'min' },
  ],
  ['qbsolv', `C note\nP qubo 0 ${N} ${N} ${pairs.length}\n${lines(once)}`, {}],
  [
    'dimod COO',
    `# vartype=BINARY\n${lines(q.flatMap((row, i) => row.map((value, j) => [i, j, value.toFixed(6)])))}`,
    {},
  ],
  ['dimod BQM', JSON.stringify(bqm), {}],
  ['BiqMac', `${N} ${upper.length}\n${lines(fromOne)}`, { format: 'biqmac' }],
];

async function solveFile(content, options, solveOptions) {
  const file = parseProblem(content, options);
  return inFileTerms(file, await solve(file.problem, solveOptions));
}

test.each(FILES)('one model gives one optimum as %s', async (name, content, options) => {
  const notices = [];
  const { exact, selected } = await solve(model);
  expect(await solveFile(content, { ...options, onNotice: (notice) => notices.push(notice) })).toMatchObject({
    status: 'optimal',
    exact,
    selected,
  });
  expect(notices.length > 0).toBe(name !== 'JSON');
});

test('each format keeps its own conventions', async () => {
  expect(await solveFile('# vartype=SPIN\n7 7 1\n7 900 2\n900 7 1\n', {})).toMatchObject({
    exact: '-4',
    selected: [900],
  });
  expect(await solveFile('1\n2 3\n1 1 1\n2 2 -1\n1 2 3\n', { format: 'orlib' })).toMatchObject({ exact: '6' });
  expect(await solveFile('3 3\n1 2 1\n2 3 2\n1 3 4\n', { format: 'gset' })).toMatchObject({ exact: '6' });
  const small = {
    variable_labels: ['a', ['b', 1]],
    variable_type: 'SPIN',
    offset: 0.5,
    linear_biases: [1, 0],
    quadratic_head: [0],
    quadratic_tail: [1],
    quadratic_biases: [2],
  };
  expect(await solveFile(JSON.stringify(small), {})).toMatchObject({ exact: '-5/2', labels: [['b', 1]] });
  const square = 'square\nH-representation\nbegin\n4 3 rational\n0 1 0\n0 0 1\n1/2 -1 0\n1/2\n0 -1\nend\nincidence\n';
  expect(parseArrangement(square).offsets).toEqual([0, 0, '1/2', '1/2']);
  expect(await countChambers(parseArrangement(square))).toBe(9);
  expect(parseArrangement('x,y,offset\n1,2,3\n4,5,6\n')).toEqual({
    normals: [
      [1, 2],
      [4, 5],
    ],
    offsets: [3, 6],
  });
  expect(parseZonotope(npy([[0.1, 2]], '<f4'))).toEqual({ generators: [[0.1, 2]] });
});

describe('a table as people save it', () => {
  const clean = 'Größe,mass\n1.5,1200\n-2,3.25\n4,7\n';
  test.each([
    ['a byte-order mark', bytes(`\ufeff${clean}`)],
    ['UTF-16', bytes(`\ufeff${clean}`, 'utf16le')],
    ['UTF-16, big-endian and unmarked', new Uint8Array(Buffer.from(clean, 'utf16le').swap16())],
    ['Windows-1252', bytes(clean, 'latin1')],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['semicolons and decimal commas', 'Größe;mass\n1,5;1.200\n−2;3,25\n4;7\n'],
    ['quoted numbers', '"Größe","mass"\n"1.5","1,200"\n"-2", "3.25"\n"4","7"'],
    ['a title', `Survey of 2024, wave 2, north\n\n${clean}`],
    ['comments', `#made by hand\n${clean}# the end\n`],
    ['a padded title', `Survey,\n,\n${clean}`],
    ['empty rows and trailing commas', 'Größe,mass,\n\n1.5,1200,\n,,\n-2,3.25,\n4,7,\n\n'],
    ['another letter case', clean.replace('Größe,mass', ' größe , MASS')],
    ["R's row names", '"Größe" "mass"\n"1" 1.5 1200\n"2" -2 3.25\n"3" 4 7\n'],
    ["pandas' index", ',Größe,mass\n0,1.5,1200\n1,-2,3.25\n2,4,7\n'],
    ['a column of text', 'name,Größe,mass\n"a, b\nc",1.5,1200\nd,-2,3.25\ne,4,7\n'],
    ["Excel's sep line", `sep=|\n${clean.replaceAll(',', '|')}`],
  ])('reads the same with %s', (_, content) => {
    for (const columns of [['Größe', 'mass'], undefined]) {
      const { a, b } = parseProblem(content, { type: 'r2', columns }).problem;
      expect([a.map(Number), b.map(Number)]).toEqual([
        [1.5, -2, 4],
        [1200, 3.25, 7],
      ]);
    }
  });

  test('has its incomplete rows skipped, and keeps its own row numbers', async () => {
    const notices = [];
    const result = await solveFile(
      'a,b\nNA,1\n1,1\n2,\n2,2\n9,0\n3,3\n',
      { type: 'lts', onNotice: (notice) => notices.push(notice) },
      { k: 3 },
    );
    expect(result).toMatchObject({ exact: '0', selected: [1, 3, 5] });
    expect(notices).toEqual([expect.stringMatching(/skipped 2 of 6 rows.*0, 2/)]);
  });
});

test.each([
  ['1,2\n3,4,5\n6,7\n', asFactors, /line 2: .* this row has 3/],
  ['1,2,3\n4,5\n6,7,8\n', asFactors, /line 2: .* this row has 2/],
  ['1,2x\n3,4\n5,6\n', asFactors, /line 1: .*"2x" is not a number/],
  ['a,b\n1,2\n\n3,NaN\n', asFactors, /line 4: in column "b", "NaN"/],
  ['a,b\n1,2\n#DIV/0!,3\n4,5\n', asFactors, /line 3: .*"#DIV\/0!" is not a number/],
  ['a,b\n1,\n3,\n', asFactors, /line 2: in column "b"/],
  ['a,b\n1,1e1000000000\n', asFactors, /line 2: .*exponent/],
  ['a;b\n1,234;5\n', asFactors, /line 2: "1,234" could be 1234 or 1.234/],
  ['0,1,2\n5,6,7\n', asFactors, /--header or --no-header/],
  ['a,b\n1,"2\n3,4\n', asFactors, /line 2: a quoted cell/],
  ['a,b\n1,2\n', { type: 'r2', columns: ['a', 'c'] }, /no column "c"/],
  ['1 2 3\n1 3 4\n', {}, /--type.*--format/],
  ['1,2\n3,4\n', { type: 'matrix' }, /--sense/],
  ['0 1 2\n', { format: 'coo' }, /--domain/],
  ['p qubo 0 1000000000000 1 0\n0 0 1\n', {}, /line 1: maxNodes/],
  ['p qubo 0 2 2 1\n0 0 1\n', {}, /line 1: the header claims 3/],
  [
    '%%MatrixMarket matrix coordinate real general\n2 2 1000000000000\n1 1 1\n',
    {},
    /line 2: the header claims 1000000000000/,
  ],
  ['%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 1\n', {}, /line 3: the row/],
  [npy([[1]], '<f8', false, '1000000, 1000000'), asMatrix, /claims 1000000 × 1000000/],
  [npy([[1, NaN]]), asFactors, /\[0, 1\] is NaN/],
  ['['.repeat(1e6), {}, /nested/],
  ['{"type": "quadratic",\n "factors": [[1, NaN]]}', {}, /line 2, column 18: NaN/],
  ['{"k": 1, "k": 2}', {}, /"k" is repeated/],
  [' \n', {}, /empty/],
])('bad file %# is refused with its cause and place', (content, options, message) => {
  expect(() => parseProblem(content, options)).toThrow(InputError);
  expect(() => parseProblem(content, options)).toThrow(message);
});

test.each([
  ['7', 7],
  ['-0', 0],
  ['9007199254740993', '9007199254740993'],
  ['1e2', '1e2'],
  ['[5]', [5]],
])('a long list of whole numbers that ends in %s is read as a short one is', (last, value) => {
  expect(parseJson(`[${'-12, '.repeat(400)}${last}]`)).toEqual([...Array(400).fill(-12), value]);
});

test('a mistake in a long list of whole numbers is named with its place', () => {
  expect(() => parseJson(`[${'-12, '.repeat(400)}\n3 4]`)).toThrow('line 2, column 3: expected "," or "]"');
});

test('JSON is read as JSON.parse reads it, but for long numbers', () => {
  const spelt = (value) => JSON.stringify(value, (_, part) => (typeof part === 'number' ? JSON.stringify(part) : part));
  fc.assert(
    fc.property(fc.json(), (text) => spelt(parseJson(text)) === spelt(JSON.parse(text))),
    { seed: 1, numRuns: 500 },
  );
  expect(parseJson('[9007199254740993, 0.10000000000000000001]')).toEqual([
    '9007199254740993',
    '0.10000000000000000001',
  ]);
});

test.each([...FILES, ['cdd', 'begin\n2 3 integer\n1 2 3\n4 5 6\nend\n', {}]])(
  'damaged %s is read or refused, and never crashes',
  (name, content, options) => {
    const original = typeof content === 'string' ? bytes(content) : content;
    const scraps = fc.constantFrom(
      '',
      '\n',
      '"',
      ',',
      ' ',
      '-',
      '9',
      'e9',
      '999999999999',
      '\0',
      '[',
      '}',
      '#',
      '/0',
      'ÿ',
    );
    const edits = fc.array(fc.tuple(fc.oneof(fc.nat(120), fc.nat(original.length)), fc.nat(6), scraps), {
      minLength: 1,
      maxLength: 4,
    });
    const damage = (data, [at, removed, scrap]) =>
      new Uint8Array([...data.subarray(0, at), ...bytes(scrap, 'latin1'), ...data.subarray(at + removed)]);
    const property = fc.property(edits, (changes) => {
      try {
        expect(
          (name === 'cdd' ? parseArrangement : parseProblem)(changes.reduce(damage, original), options),
        ).toBeTypeOf('object');
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  },
);
