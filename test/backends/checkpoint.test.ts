import { readFileSync, writeFileSync } from 'node:fs';
import { countChambers } from 'topes';
import { expect, test } from 'vitest';
import { times } from '../support/generate.js';
import { CPU, scratch } from '../support/harness.js';

const file = scratch();
const lines = (count) => ({ normals: times(count, (i) => [1, i]) });

test.each([
  ['of another input', 6, (text) => text, /another input/],
  ['with a changed count', 5, (text) => text.replace('"chambers":10', '"chambers":11'), /is damaged/],
  ['of a later format', 5, (text) => text.replace('"version":1', '"version":99'), /format version 99/],
])('a checkpoint %s is refused', async (name, count, edit, refusal) => {
  const checkpoint = file(name);
  expect(await countChambers(lines(5), { ...CPU, checkpoint })).toBe(10);
  writeFileSync(checkpoint, edit(readFileSync(checkpoint, 'utf8')));
  await expect(countChambers(lines(count), { ...CPU, checkpoint })).rejects.toThrow(refusal);
});
