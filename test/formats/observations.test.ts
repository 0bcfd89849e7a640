// Which columns of an analyst's table a question uses, and how words become numbers.
import { parseProblem, solve } from 'topes';
import { expect, test } from 'vitest';
import { add, divide, multiply, parse, show, subtract, sum } from '../support/fraction.js';
import { dice, times, transpose } from '../support/generate.js';

const SIZE = 14;
const roll = dice(3);
const COLUMNS = {
  heat: times(SIZE, () => roll(800, 1300)),
  hours: times(SIZE, () => roll(20, 90) / 10),
  clay: times(SIZE, (i) => ['stone', 'red', 'Stone', 'white'][i % 4]),
  glazed: times(SIZE, (i) => ['Yes', 'no', 'NO'][i % 3]),
  kiln: times(SIZE, (i) => (i % 5 < 2 ? 'old' : 'new')),
};
const csv = (columns, delimiter = ',') =>
  [Object.keys(columns), ...transpose(Object.values(columns))].map((row) => row.join(delimiter)).join('\n');
const read = (options, more = {}) => parseProblem(csv({ ...COLUMNS, ...more }), { type: 'two-means', ...options });

test.each([
  ['batch_id', (i) => 7 * (i >> 1)],
  ['Customer ID', (i) => 1000 - 13 * i],
  ['orderId', (i) => `${10n ** 20n + BigInt(i)}`],
  ['invoice no', (i) => 50 + i * i],
  ['n', (i) => i + 1],
  ['shuffled', (i) => 100 + ((5 * i) % SIZE)],
  ['gappy', (i) => i + Number(i > 6)],
])('the column %s is no predictor unless it is asked for', (name, entry) => {
  const more = { [name]: times(SIZE, entry) };
  const { columns, notices } = read({}, more);
  expect(columns).toEqual(['heat', 'hours']);
  expect(notices.join()).toContain(`left out "${name}", as an id or a running number`);
  expect(read({ columns: ['heat', name] }, more).columns).toEqual(['heat', name]);
  expect(read({ type: 'lts' }, more).table.response).toBe('hours');
});

test.each([
  ['year', (i) => 2000 + i],
  ['humid', (i) => 3 * i],
  ['number of rooms', (i) => i * i],
  ['rooms no', (i) => i % 4],
  ['dose', (i) => i + 0.5],
])('the column %s is a measurement', (name, entry) => {
  expect(read({}, { [name]: times(SIZE, entry) }).columns).toContain(name);
});

test('a running number is used if the question needs it, and an id is not', () => {
  const pair = (name) => csv({ hours: COLUMNS.hours, [name]: times(SIZE, (i) => i) });
  expect(parseProblem(pair('x'), { type: 'lts' }).notices.join()).toMatch(/used the running number "x"/);
  expect(() => parseProblem(pair('x_id'), { type: 'lts' })).toThrow(/needs two columns/);
});

test('exclude leaves columns out of those that would be used', () => {
  expect(read({ exclude: ['HEAT'] }).columns).toEqual(['hours']);
  expect(read({ columns: ['heat', 'hours'], exclude: ['hours'] }).columns).toEqual(['heat']);
  expect(read({ type: 'quadratic', exclude: ['heat'] }).problem.factors).toHaveLength(1);
  expect(() => read({ exclude: ['haet'] })).toThrow(/no column "haet"/);
  expect(() => read({ exclude: ['heat', 'hours'] })).toThrow(/no column of numbers that is left/);
  expect(() => read({ type: 'lts', response: 'heat', exclude: ['heat'] })).toThrow(/another option asks for it/);
});

test('yes and no are 1 and 0, and categories are indicators', () => {
  const { problem, columns } = read({ type: 'classify', class: 'kiln', columns: ['glazed', 'clay'] });
  expect(columns).toEqual(['glazed', 'clay=red', 'clay=white']);
  expect(problem.points.slice(0, 4).join(' ')).toBe('1,0,0 0,1,0 0,0,0 1,0,1');
  // Distances need every category.
  expect(read({ columns: ['clay'] }).columns).toEqual(['clay=red', 'clay=stone', 'clay=white']);
});

test('so are a treatment and controls', () => {
  const { problem } = read({ type: 'fragility', columns: ['kiln', 'hours'], controls: ['clay', 'glazed', 'heat'] });
  expect(problem.meta).toEqual({
    columns: ['kiln=old', 'hours'],
    controls: ['clay=red', 'clay=white', 'glazed', 'heat'],
  });
  expect([problem.a[0], problem.controls[1]]).toEqual([1, [1, 0, 0, COLUMNS.heat[1]]]);
  expect(() => read({ type: 'fragility', columns: ['clay', 'hours'] })).toThrow(/"clay" has 3 categories/);
});

test('a category of skipped rows alone gets no indicator', () => {
  const hours = COLUMNS.hours.map((entry, i) => (COLUMNS.clay[i] === 'white' ? 'NA' : entry));
  expect(read({ columns: ['hours', 'clay'] }, { hours }).columns).toEqual(['hours', 'clay=red', 'clay=stone']);
});

test('names and badly written numbers are not taken for categories', () => {
  expect(() => read({ columns: ['name'] }, { name: times(SIZE, (i) => `n${i}`) })).toThrow(/line 2.*not a number/);
  expect(() => read({ columns: ['heat'] }, { heat: COLUMNS.heat.with(3, 'hot') })).toThrow(/line 5.*not a number/);
});

test.each([',', ';', '\t'])('a table of words alone is read, with the delimiter %j', (delimiter) => {
  const { clay, glazed, kiln } = COLUMNS;
  const options = { type: 'classify', class: 'kiln=old', columns: ['clay', 'glazed'] };
  expect(parseProblem(csv({ clay, glazed, kiln }, delimiter), options).problem).toEqual(read(options).problem);
});

test('a header may have a number among its names, and Windows-1252 has the euro sign', () => {
  expect(parseProblem('u,v,1\n2,4,0\n9,3,1\n', { type: 'two-means' }).columns).toEqual(['u', 'v', '1']);
  const { problem } = parseProblem(Buffer.from('u;v\n1;2.292,37 \x80\n5;-7,10 \x80\n', 'latin1'), {
    type: 'two-means',
  });
  expect(problem.points.map(([, v]) => Number(v))).toEqual([2292.37, -7.1]);
});

test('k may be a share, which is rounded down exactly', async () => {
  const input = { type: 'quadratic', factors: [times(100, (i) => i)] };
  for (const [k, size] of Object.entries({ '29%': 29, '57.9%': 57, '100%': 100, '0%': 0 }))
    expect((await solve(input, { k })).selected).toHaveLength(size);
  await expect(solve(input, { k: '101%' })).rejects.toThrow(/from 0% to 100%/);
  await expect(solve(input, { k: 'some%' })).rejects.toThrow(/not a number/);
});

test('with scale, two-means is the best split when each column is divided by its variance', async () => {
  const squares = (values) => {
    const mean = divide(sum(values), parse(values.length));
    return sum(values.map((value) => multiply(subtract(value, mean), subtract(value, mean))));
  };
  for (let seed = 0; seed < 5; seed++) {
    const own = dice(seed);
    const points = times(7, () => [own(0, 5000), own(0, 9) / 100, 3]);
    const columns = transpose(points.map((point) => point.slice(0, 2).map(parse)));
    const costs = times(2 ** 6 - 1, (mask) => {
      const within = (column, side) => squares(column.filter((_, i) => (((mask + 1) >> i) & 1) === side));
      return sum(
        columns.map((column) => divide(add(within(column, 0), within(column, 1)), divide(squares(column), parse(7)))),
      );
    });
    const best = costs.reduce((a, b) => (show(subtract(b, a))[0] === '-' ? b : a));
    expect((await solve({ type: 'two-means', points, scale: true })).exact).toBe(show(best));
  }
  expect(read({ scale: true }).problem.scale).toBe(true);
  expect(() => read({ type: 'depth', scale: true })).toThrow(/--scale goes with --type two-means/);
});

test('two-means says what k = 2 means', async () => {
  const warnings = [];
  await solve(read({}).problem, { k: 2, onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringMatching(/a cluster of two rows/)]);
});

test('classes may be −1 and 1, or false and true', async () => {
  const points = [[1], [2], [3], [4]];
  const results = await Promise.all(
    [0, -1, '-1', false].map((low) => solve({ type: 'classify', points, classes: [low, low === false || 1, low, 1] })),
  );
  expect(new Set(results.map(({ exact, witness }) => `${exact} ${witness}`)).size).toBe(1);
  await expect(solve({ type: 'classify', points, classes: [0, 1, -1, 1] })).rejects.toThrow(
    /\[2\] is -1 and .*\[0\] is 0/,
  );
});

test('letters from both yes and no and true and false are categories', () => {
  const mode = times(SIZE, (i) => 'NFT'[i % 3]);
  expect(read({ columns: ['mode'] }, { mode }).columns).toHaveLength(3);
});

test('a column may not have the name of an indicator', () => {
  const more = { 'clay=stone': COLUMNS.hours };
  expect(() => read({ columns: ['clay', 'clay=stone'] }, more)).toThrow(/"clay=stone" names both a column and a/);
});

test('a total above a footnote is left out, and subtotals are named', () => {
  const table = (foot) => parseProblem(`name,x,y\nA,3,6\nB,7,15\n${foot}\n`, { type: 'two-means' });
  expect(table('C,1,2\nTotal,11,23\nSource: lab book,,').problem.points).toHaveLength(3);
  const { notices } = table('Subtotal,10,21\nC,1,2\nD,2,2\nTotal,13,25');
  expect(notices.join()).toMatch(/kept as items, though named as totals: line 4 .*line 7/);
});
