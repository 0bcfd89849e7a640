// The conventions of QUBO, Matrix Market and polyhedron files, where a slip would change the answer.
import { parseArrangement, parseProblem, parseZonotope, solve } from 'topes';
import { describe, expect, test } from 'vitest';

const exactOf = async (content, reading) => (await solve(parseProblem(content, reading).problem)).exact;

describe('the comments of a QUBO', () => {
  // In each format, the entries alone have the minimum -5.
  const qbsolv = 'p qubo 0 2 2 1\n0 0 -4\n1 1 1\n0 1 -2\n';
  const biqmac = '2 3\n1 1 -4\n2 2 1\n1 2 -1\n';

  test.each([
    [`c offset : 8\n${qbsolv}`, {}, '3'],
    [`c id : 1\r\nc scale : 0.5\r\nc offset : 8.0\r\n${qbsolv}`, {}, '3/2'],
    [`c scale : 1e-1\n${qbsolv}`, {}, '-1/2'],
    [`c scale : 2\nc offset : 1\n${qbsolv}`, { domain: 'spin' }, '-8'],
    [`c ObjectiveOffset -2\n${qbsolv}`, {}, '-7'],
    [`# ObjectiveOffset 35\n# Vars Non-zeros\n${biqmac}`, { format: 'biqmac' }, '30'],
    ['# ObjectiveOffset 35\n2\n-4 -1\n-1 1\n', { format: 'biqmac' }, '30'],
    ['# vartype=BINARY\n# ObjectiveOffset 1\n0 0 -4\n1 1 1\n0 1 -2\n', {}, '-4'],
  ])('give the offset and the scale in %j', async (content, reading, exact) => {
    expect(await exactOf(content, reading)).toBe(exact);
  });

  test('that may mean something else are reported, and not applied', async () => {
    const content = `# a model\n# offset: 1\n${biqmac}`;
    expect(await exactOf(content, { format: 'biqmac' })).toBe('-5');
    expect(parseProblem(content, { format: 'biqmac' }).notices.join()).toMatch(/line 2: .*offset.* not applied/);
  });

  test('may not disagree', () => {
    expect(() => parseProblem(`c offset : 1\nc offset : 2\n${qbsolv}`)).toThrow(/line 2: an earlier comment/);
  });
});

test('a symmetric Matrix Market file may list either triangle, but not a pair in both', async () => {
  const banner = '%%MatrixMarket matrix coordinate integer symmetric\n';
  const both = `${banner}2 2 3\n1 1 4\n2 1 7\n1 2 7\n`;
  expect(() => parseProblem(both, { sense: 'max' })).toThrow(/"2 1" and "1 2".*"general"/);
  expect(await exactOf(both.replace('symmetric', 'general'), { sense: 'max' })).toBe('18');
  expect(await exactOf(`${banner}3 3 2\n2 1 7\n1 3 2\n`, { sense: 'max' })).toBe('18');
});

describe('a file for lrs', () => {
  const table = 'begin\n2 3 rational\n2 -1 0\n3 0 -1\nend\n';

  test('has its options of the representation before "begin"', () => {
    expect(parseArrangement(`nonnegative\n${table}`).offsets).toEqual([2, 3, 0, 0]);
    const late = parseArrangement(`${table}nonnegative\n`);
    expect(late.offsets).toEqual([2, 3]);
    expect(late.notices.join()).toMatch(/line 6: .*"nonnegative" was ignored/);
    expect(parseArrangement(`${table}hull\n`).offsets).toEqual([2, 3]);
  });

  const start = '*lrs:lrslib v.7.1\nsquare\n*incidence\nH-representation\nbegin\n***** 3 rational\n';
  const first = 'F#1 B#1 h=0 vertices/rays  2 3* 4 : 1 I#2 det= 1 in_det= 1 z= 0 \n 2 -1  0 \n';
  const rest = 'F#2 B#1 h=0 vertices/rays  2* 3 4 I#2 det= 1 \n 3  0 -1 \nend\n*Totals: facets=2\n*lrs:lrslib v.7.1\n';

  test('may describe each row on a line of text', () => {
    expect(parseArrangement(start + first + rest)).toEqual(parseArrangement(table));
  });

  test('may start again after an overflow', () => {
    expect(parseArrangement(start + first + start + first + rest)).toEqual(parseArrangement(table));
  });

  test('is sent to topes chambers only if that reads it', () => {
    const points = 'V-representation\nbegin\n***** 3 rational\nV#1 R#0 B#1\n 1 0 0\nslack ineq: 1 2\nend\n';
    for (const parse of [parseZonotope, parseProblem]) expect(() => parse(table)).toThrow(/use topes chambers/);
    for (const parse of [parseZonotope, parseProblem, parseArrangement])
      expect(() => parse(points)).toThrow(/line 1: .*list of points.*convert the file with lrs/);
  });
});
