// The flags --annotate and --plot, the command `apply`, and the care that they take of files.
import { closeSync, existsSync, linkSync, lstatSync, openSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { replaceFile } from '../../src/node/files.js';
import { scratch, topes } from '../support/harness.js';

const file = scratch();
const TABLE = 'x,y\n0,1\n2,5\n4,9\n3,0\n';
const table = file('table.csv', TABLE);
const FIT = ['--type', 'lts', '--k', '75%'];
const textOf = (path) => readFileSync(path, 'utf8');

test('a table goes in, and a column, a picture and a rule come out', () => {
  const outputs = ['--annotate', file('out.csv'), '--plot', file('out.svg'), '--json', '-o', file('fit.json')];
  expect(topes(['solve', table, ...FIT, ...outputs]).status).toBe(0);
  expect(textOf(file('out.csv'))).toBe('x,y,kept,fitted,residual\n0,1,1,1,0\n2,5,1,5,0\n4,9,1,9,0\n3,0,0,7,-7\n');
  expect(textOf(file('out.svg'))).toMatch(/^<svg xmlns=[^]*left out \(1\)/);
  const { stdout } = topes(['apply', file('fit.json'), '-'], { input: 'y,x\n21,10\n0,0.1\n' });
  expect(stdout).toBe('y,x,kept,fitted,residual\n21,10,1,21,0\n0,0.1,0,1.2,-1.2\n');
  expect(topes(['apply', table, file('fit.json')]).stderr).toMatch(/table.csv: this is not JSON/);
});

test('the input is never written over, under any name', () => {
  linkSync(table, file('same.csv'));
  const descriptor = openSync(table, 'r');
  for (const [args, options] of [
    [['solve', table, ...FIT, '--annotate', file('same.csv')]],
    [['solve', table, ...FIT, '--plot', table]],
    [['solve', '-', ...FIT, '--annotate', table], { stdio: [descriptor, 'pipe', 'pipe'] }],
    [['solve', table, ...FIT, '--annotate', file('both'), '--plot', file('both')]],
    [['apply', file('fit.json'), table, '-o', table]],
  ])
    expect(topes(args, options)).toMatchObject({ status: 2, stderr: expect.stringMatching(/named twice/) });
  closeSync(descriptor);
  expect(textOf(table)).toBe(TABLE);
});

test.each([
  [[table, ...FIT, '--annotate', file('no/such.csv')], /cannot write .*no such file/],
  [[table, ...FIT, '--annotate', file('out.xlsx')], /writes CSV/],
  [[table, ...FIT, '--plot', file('new.svg'), '--shard', '0/2'], /a shard/],
  [[table, '--type', 'quadratic', '--plot', file('new.svg')], /no picture of quadratic/],
  [['examples/lts.json', '--annotate', file('new.csv')], /only a table/],
])('request %# is refused before any search', (args, message) => {
  expect(topes(['solve', ...args])).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('with no answer, an old file stays as it is', () => {
  const { status, stderr } = topes(['solve', table, '--type', 'lts', '--k', '9', '--annotate', file('old.csv', 'old')]);
  expect([status, textOf(file('old.csv'))]).toEqual([0, 'old']);
  expect(stderr).toMatch(/no answer to write/);
});

test('a failure leaves no half of a file, and a link stays a link', () => {
  const failing = function* () {
    yield 'half';
    throw new Error('no more');
  };
  expect(() => replaceFile(file('whole', 'old'), failing())).toThrow('no more');
  expect([textOf(file('whole')), existsSync(file('whole.writing'))]).toEqual(['old', false]);
  symlinkSync(file('whole'), file('link'));
  replaceFile(file('link'), ['n', 'ew']);
  expect([textOf(file('whole')), lstatSync(file('link')).isSymbolicLink()]).toEqual(['new', true]);
});
