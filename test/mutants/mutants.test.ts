// Running the mutants takes too long for every change, so this checks that they would still run.
import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MUTANTS } from './index.js';

const namesOf = (mutants) => mutants.map(({ name }) => name);

test('every mutant changes exactly one place', () => {
  const applies = ({ file, find, replace }) => find !== replace && readFileSync(file, 'utf8').split(find).length === 2;
  expect(MUTANTS.length).toBeGreaterThan(0);
  expect(namesOf(MUTANTS.filter((mutant) => !applies(mutant)))).toEqual([]);
});

test('every mutant has either a test file or an excuse', () => {
  const isOwned = ({ killedBy, excuse }) => (excuse ? !killedBy : existsSync(`test/${killedBy?.[0]}.test.ts`));
  expect(namesOf(MUTANTS.filter((mutant) => !isOwned(mutant)))).toEqual([]);
});
