// The figures of answers, and their drawing.
import { Parser } from 'saxen';
import { explain, inFileTerms, parseProblem, solve } from 'topes';
import { expect, test } from 'vitest';
import { drawFigure, svgFileOf } from '../../src/plots/index.js';
import { PRINT } from '../../src/plots/svg.js';
import { dice, times } from '../support/generate.js';

const roll = dice(1);
const TABLE = ['p,q,r,s,c', ...times(20, (i) => [...times(4, () => roll(-99, 99)), i % 2 ? 'a' : 'b'].join())].join(
  '\n',
);

async function figureOf(content, { k, ...reading }) {
  const file = parseProblem(content, reading);
  return explain(file, inFileTerms(file, await solve(file.problem, { k }))).figure;
}

const dots = (x, y) => ({
  title: '',
  across: { title: 'x' },
  up: { title: 'y' },
  series: [{ shape: 'dots', label: '', tone: 'main', x, y }],
});
const draw = (figure, width = 760) => drawFigure(figure, { width, height: 400, palette: PRINT });
const ticksOf = (figure, side, width) =>
  draw(figure, width).root.children.filter(({ attributes }) => attributes.class === `tick ${side}`);

/** The texts of a file, which must be well formed. */
function textsIn(svg) {
  const texts = [];
  const parser = new Parser();
  parser.on('text', (text, decode) => texts.push(decode(text)));
  parser.on('warn', (error) => expect.fail(error.message));
  parser.parse(svg);
  return texts;
}

test.each([1, 2, 3].flatMap((width) => ['classify', 'two-means', 'depth', 'lts'].map((type) => [type, width])))(
  '%s of %i columns shows every row once',
  async (type, width) => {
    const columns = ['p', 'q', 'r', 's'].slice(0, width + Number(type === 'lts'));
    const asked = { type, columns, class: type === 'classify' ? 'c' : undefined };
    for (const at of type === 'depth' ? [undefined, columns.map(() => 0)] : [undefined]) {
      const figure = await figureOf(TABLE, { ...asked, at });
      expect(figure.series.flatMap(({ shape, x }) => (shape === 'dots' ? x : []))).toHaveLength(20);
      if (columns.length === 2) expect([figure.across.title, figure.up.title]).toEqual(columns);
      expect(svgFileOf(figure)).not.toMatch(/NaN|Infinity|undefined/);
    }
  },
);

test.each([[['p', 'q']], [['p']], [['p', 'q', 'r']]])(
  "a rule's line parts the rows of %j as the rule does",
  async (columns) => {
    const { series } = await figureOf(TABLE, { type: 'classify', class: 'c', columns });
    const [first, second, wrong, { through, along }] = series;
    const above = ({ x, y }) =>
      x.filter((own, i) => (own - through[0]) * along[1] < (y[i] - through[1]) * along[0]).length;
    expect(10 - above(first) + above(second)).toBe(wrong.x.length);
  },
);

test('every size has a point, of any type', async () => {
  const { series } = await figureOf(TABLE, { type: 'quadratic', k: 'all' });
  expect(series[0].x).toEqual(times(21, (k) => k));
  expect(await figureOf(TABLE, { type: 'quadratic' })).toBeUndefined();
});

test.each([
  ['Unix times', 1.7e9, 3000],
  ['milliseconds', 1.7e12, 40],
  ['latitudes', 51.507, 3e-4],
  ['tiny numbers', 0, 1e-12],
  ['huge numbers', -3e250, 1e250],
  ['one value', 7, 0],
  ['the last digit of a float', 1, 2 ** -52],
])('the ticks of %s all differ, and do not overlap', (_, start, length) => {
  const values = times(30, (i) => start + (length * i) / 29);
  for (const [side, width] of [
    ['up', 760],
    ['across', 760],
    ['across', 320],
  ]) {
    const ticks = ticksOf(dots(values, values), side, width);
    const labels = ticks.map(({ children: [label] }) => label);
    expect(new Set(labels).size).toBe(labels.length);
    expect(labels.length).toBeGreaterThan(1);
    if (side === 'across') expect(ticks[1].attributes.x - ticks[0].attributes.x).toBeGreaterThan(6 * labels[0].length);
  }
});

test('one outlier does not flatten the other rows, and is still shown', async () => {
  const table = ['x,y', ...times(30, (i) => `${(7 * i) % 31},${i === 3 ? 1e9 : roll(0, 50)}`)].join('\n');
  for (const reading of [{ type: 'lts' }, { type: 'r2', k: 20 }, { type: 'depth' }]) {
    const figure = await figureOf(table, { ...reading, columns: ['x', 'y'] });
    expect(draw(figure).frame.y.domain()[1]).toBeLessThan(60);
    expect(textsIn(svgFileOf(figure))).toContain('beyond the axes (1)');
  }
});

test('names are text', async () => {
  const name = "</text><script>&'\x07";
  const svg = svgFileOf(await figureOf(TABLE.replace('p', name), { type: 'two-means', columns: [name, 'q'] }));
  expect(textsIn(svg)).toContain(name.replace('\x07', ' '));
  expect(svg).not.toContain('<script');
});

test('a hundred thousand rows make a small file', () => {
  const [x, y] = times(2, () => times(100_000, () => roll(0, 1e6)));
  const svg = svgFileOf(dots(x, y));
  expect(svg.length).toBeLessThan(2e6);
  expect(svg.match(/</g).length).toBeLessThan(200);
});
