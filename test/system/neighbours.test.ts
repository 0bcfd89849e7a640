// Files that other programs write or must be able to read, and calls from Python.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { cases, CLI, ROOT, scratch, topes } from '../support/harness.js';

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

function python(script) {
  chmodSync(file('topes', `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`), 0o755);
  const PATH = [dirname(file('topes')), process.env.PATH].join(delimiter);
  const env = {
    ...process.env,
    PATH,
    PYTHONPATH: join(ROOT, 'examples'),
    PENGUINS: join(ROOT, 'examples/penguins.csv'),
  };
  const imports = 'import json, numpy, os, pandas\nbirds = pandas.read_csv(os.environ["PENGUINS"])\n';
  return execFileSync('/usr/bin/python3', ['-B', '-c', imports + script], {
    cwd: file(''),
    env,
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

test('the Python example takes DataFrames, boolean arrays and flags that are numbers', () => {
  const script = `
from solve import solve
columns = ["bill_depth_mm", "body_mass_g"]
whole = birds.dropna()
print(solve(birds, "--type", "classify", "--columns", ",".join(columns), "--class", "sex=male", "--time-limit", 60)["exact"])
print(solve({"type": "classify", "points": whole[columns], "classes": whole.sex == "male"}, "--gap", 0.0)["exact"])
print(solve({"type": "quadratic", "factors": numpy.array([[True, False, True]])}, "--k", numpy.int64(2))["exact"])
print(solve({"type": "two-means", "scale": True, "points": pandas.DataFrame({"big": [2**60, 2**60 + 1], "small": [0.5, 1.5]})})["variances"])`;
  expect(python(script)).toBe("29\n29\n4\n['1/4', '1/4']\n");
});

test("a workbook of pandas' gives the answer of its CSV file, and pandas reads the annotated table", () => {
  python(
    'birds.assign(seen=pandas.Timestamp("2009-11-30"), tag_id=range(344)).to_excel("birds.xlsx", startrow=2, startcol=1)',
  );
  const ask = (path, ...flags) =>
    topes(['solve', path, '--type', 'two-means', '--scale', '--json', ...flags]).json()[0];
  const { exact, columns } = ask(join(ROOT, 'examples/penguins.csv'));
  expect(ask(file('birds.xlsx'), '--annotate', file('birds.csv'))).toMatchObject({ exact, columns });
  const script =
    'again = pandas.read_csv("birds.csv")\nprint(again[birds.columns].equals(birds), again.seen[0], again.cluster.count())';
  expect(python(script)).toBe('True 2009-11-30 342\n');
});
