import { expect, test } from 'vitest';
import { GpuError } from '../../src/errors.js';
import { chooseAdapter } from '../../src/node/adapter-choice.js';

const NAMES = ['GeForce RTX 4090 Ti', 'GeForce RTX 4090', 'Radeon RX 7900', 'Radeon RX 7900', 'llvmpipe (LLVM 15)'];

test.each([
  ['an index', '2', 2],
  ['the index of the second of two identical cards', '3', 3],
  ['a whole name, though it is also part of another', 'GeForce RTX 4090', 1],
  ['a name in any case and with any separators', ' geforce_rtx-4090  TI ', 0],
  ['a part that only one name has', 'llvm', 4],
  ['a long number as part of a name, and the first of identical cards', '7900', 2],
])('an adapter is chosen by %s', (_, wanted, index) => {
  expect(chooseAdapter(NAMES, wanted)).toBe(index);
});

test.each([
  ['4090', /could be 0: GeForce RTX 4090 Ti, 1: GeForce RTX 4090; give the whole name/],
  ['arc', /there is no adapter "arc"; the choices are 0: .* 4: llvmpipe/],
  ['5', /there is no adapter "5"/],
  ['15', /there is no adapter "15"/],
])('the adapter %s is refused, with the choices', (wanted, message) => {
  expect(() => chooseAdapter(NAMES, wanted)).toThrow(GpuError);
  expect(() => chooseAdapter(NAMES, wanted)).toThrow(message);
});
