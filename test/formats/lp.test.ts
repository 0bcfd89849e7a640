// Models as modelling tools write them: CPLEX's LP format, bqpjson and Zimpl's QS.
import { InputError, parseProblem, solve } from 'topes';
import { expect, test } from 'vitest';
import { times } from '../support/generate.js';

async function answerTo(content, reading) {
  const { problem, labels } = parseProblem(content, reading);
  const { status, exact, selected } = await solve(problem);
  return status === 'optimal' ? [exact, ...selected.map((item) => labels?.[item] ?? item)].join(' ') : status;
}

const model = (objective, rows = '', rest = 'Binary\n a b c') =>
  `Max\n ${objective}\nSubject To\n${rows}\n${rest}\nEnd\n`;

test.each([
  ['a halved bracket and a constant', model('a + b - c + [ 6 a * c - 4 b^2 ] / 2 + 0.5'), '7/2 a c'],
  ['a sign before the bracket, and no division', model('obj: 2 a + 3b + c - [ 4 a*b - c ^ 2 ]'), '5 b c'],
  ['repeated terms and wrapped lines', model('a + a\n - 3\n b + 1e-1 c', 'r: a + a +\n c <=\n 2'), '2 a'],
  ['every relation', model('a + b + c', 'a + 2 b =< 2\n c => 1\n b + c < 1\n 3 a - b > 0\n a - c = 0'), '2 a c'],
  ['a range, and a constant on the left', model('4 a + 2 b + c', '-1 <= 3 a + b <= 2\n b + c + 1 <= 2'), '2 b'],
  ['counts with weights and fractions', model('3 a + 2 b + c', '-2 a - 2 b >= -3\n 0.5 b + 0.5 c = 0.5'), '4 a c'],
  ['a count that nothing meets', model('a + b + c', '2 a + 2 b = 1'), 'infeasible'],
  ['a row that cancels', model('a + b + c', 'a - a >= 1'), 'infeasible'],
  ['bounds on binaries', model('a + b - c', '', 'Bounds\n a = 0\n -inf <= b <= 1e30\n c >= 0.5\nBin\n a b c'), '0 b c'],
  ['integers from 0 to 1', model('a - b', '', 'Bounds\n a <= 1\n 0 <= b <= 1.5\nGenerals\n a b'), '1 a'],
  ['a constant as a fixed variable', model('a + 7 One + [ a * One ]', '', 'Bounds\n One = 2\nBinaries\n a'), '17 a'],
  [
    'a constant as a row',
    '\\* a\n model *\\\nmin\no:\n-1 x(1)\n+3 ONE\ns.t.\nc:\n1 ONE = 1\nbinary\n x(1)\nend',
    '2 x(1)',
  ],
  [
    'indices in brackets',
    'Maximize\n x[0,1] + [ 2 x[0,1] * x[-1]]/2\nst\nBinaries\n x[0,1] x[-1]\nEnd',
    '2 x[0,1] x[-1]',
  ],
  ['a starred comment that is not closed', model('a + 2 b', '\\* size\n a + b <= 1\n\\* rest *\\', 'Bin\n a b'), '2 b'],
  ['keywords as names', 'Maximize\n max: bin + st\nSubject To\nbin: bin + 2 st <= 1\nBinaries\n bin st\nEnd', '1 bin'],
  ['text after keywords', 'MAXIMISE gain: é + b \\ note\r\nST é + 2 b <= 1\r\nBIN é b\r\nEND', '1 é'],
])('an LP file is read with %s', async (_, content, answer) => {
  expect(await answerTo(content)).toBe(answer);
});

const manyRows = times(251, (r) => `a + ${r + 2} b <= 400`).join('\n');

test.each([
  [/line 2: the variable "y" is continuous/, model('a + y')],
  [/"n" is a general integer/, model('a + n', '', 'Binary\n a\nGeneral\n n')],
  [/"y" is continuous/, model('a + y', 'y = -1')],
  [/line 4: the constraint "area" is quadratic/, model('a', 'area: [ a * b ] <= 1')],
  [/is an indicator/, model('a', 'a = 1 -> b + c <= 1')],
  [/line 5: special ordered sets are not read/, model('a', '', 'SOS\n s1: S1:: a:1 b:2')],
  [/semi-continuous variables are not read/, model('a', '', 'Semi-Continuous\n a')],
  [/line 2: expected \+ or -.* found "b"/, model('a b')],
  [/line 4: expected the line to end after the right-hand side/, model('a', 'a <= 1 - b\n c <= 1')],
  [/line 4: expected a number, but found "b"/, model('a', 'a <= b')],
  [/expected the power 2/, model('[ a^3 ]')],
  [/divided by 0/, model('[ a * b ] / 0')],
  [/no value meets this infinite limit/, model('a', 'a <= -inf')],
  [/line 6: no value meets this infinite limit/, model('a', '', 'Bounds\n a >= 1e30\nBinary\n a')],
  [/must both be <=/, model('a', '1 >= a + b <= 2')],
  [/"inf" means infinity/, model('a + inf')],
  [/line 4: the constraints begin a second time/, model('a + st', 'st + a <= 1')],
  [/no line "End"/, model('a').replace('End', '')],
  [/line 8: there is more after the "End"/, model('a') + model('b')],
  [/no binary variables/, 'Minimize\n 3\nEnd'],
  [/251 inequalities.* limit is 250/, model('a', manyRows)],
  [/lp_solve/, 'max: 3x + 2y;\nc1: x + y <= 4;\nbin x, y;'],
])('an LP file is refused with %s', (message, content) => {
  expect(() => parseProblem(content, { name: 'model.lp' })).toThrow(InputError);
  expect(() => parseProblem(content, { name: 'model.lp' })).toThrow(message);
});

const program = (changes) =>
  JSON.stringify({
    variable_ids: [30, 7],
    variable_domain: 'boolean',
    scale: 0.5,
    offset: 3,
    linear_terms: [{ id: 7, coeff: -4 }],
    quadratic_terms: [{ id_tail: 7, id_head: 30, coeff: 1 }],
    ...changes,
  });

test('bqpjson is scaled with its offset, and answered by id', async () => {
  expect(await answerTo(program())).toBe('-1/2 7');
  expect(await answerTo(program({ variable_domain: 'spin' }))).toBe('-1 7');
  expect(() => parseProblem(program({ variable_ids: [7, 8] }))).toThrow(/quadratic_terms\[0\].id_head is 30/);
  expect(() => parseProblem(program({ variable_ids: [7, 30, 7] }))).toThrow(/7 twice/);
});

test('a QS file counts its pairs twice, and adds its offset', async () => {
  expect(await answerTo('# ObjectiveOffset 35\n2 3\n1 1 -4\n2 2 1\n1 2 -1\n', { name: 'a.QS' })).toBe('30 0 1');
});

test.each([
  [/xz/, Uint8Array.of(0xfd, ...Buffer.from('7zXZ'), 0, 0, 4)],
  [/dimod's binary file/, Uint8Array.of(...Buffer.from('DIMODBQM'), 2, 0)],
  [/QPLIB/, 'QPLIB_0018\nQBN\nminimize\n8 # variables\n'],
  [/MPS/, 'NAME test\nROWS\n N  cost\nCOLUMNS\n x cost 1\nENDATA\n'],
])('a format that is not read is named: %s', (message, content) => {
  expect(() => parseProblem(content)).toThrow(message);
});
