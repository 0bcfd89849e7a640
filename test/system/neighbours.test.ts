// Files that other programs must be able to read.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cases, scratch, topes } from '../support/harness.js';

const file = scratch();
const verticesIn = (text) =>
  [
    ...new Set(
      text
        .slice(text.lastIndexOf('\nbegin'))
        .match(/^ *1( +-?[\d/]+)+ *$/gm)
        .map((line) => line.trim().split(/ +/).join()),
    ),
  ].sort();

test('lrs turns the facets back into the vertices', () => {
  for (const input of cases('zonotopes').slice(0, 24)) {
    for (const name of ['own.ine', 'own.ext'])
      expect(topes(['zonotope', file('own.json', input), '--output', file(name)]).status).toBe(0);
    const theirs = execFileSync('lrs', [file('own.ine')], { encoding: 'utf8', stdio: 'pipe' });
    expect(verticesIn(theirs), input.meta.name).toEqual(verticesIn(readFileSync(file('own.ext'), 'utf8')));
  }
});

test('NumPy reads a listing of chambers', () => {
  const input = topes(['family', 'shi', '4']).stdout;
  topes(['chambers', '-', '--output', file('signs.npy')], { input });
  const script = 'import numpy, sys; a = numpy.load(sys.argv[1]); print(len(a), len(numpy.unique(a, axis=0)))';
  expect(execFileSync('/usr/bin/python3', ['-c', script, file('signs.npy')], { encoding: 'utf8' })).toBe('125 125\n');
});
