// The parts of `topes doctor --report` that need no device. test/system/doctor.test.ts runs the report itself.
import { expect, test } from 'vitest';
import { suspectsOf } from '../../src/backends/gpu/check.js';
import { SHADERS } from '../../src/backends/gpu/wgsl.js';
import { plain } from '../../src/cli/doctor/markdown.js';
import { KERNEL_CHECKS } from '../../src/jobs/checks.js';

test('every kernel has a check', () => {
  const files = Object.keys(SHADERS).filter((path) => SHADERS[path].includes('\nfn run('));
  const kernels = files.map((path) => /shaders\/(.*)\.wgsl/.exec(path)[1]);
  expect(new Set(KERNEL_CHECKS.flatMap((check) => check.kernels))).toEqual(new Set(kernels));
});

test.each([
  [['boxes/sift'], ['boxes/sift']],
  [['scores/scores'], ['scores/scores']],
  [['fits/residuals'], ['fits/residuals']],
  [['chambers/canonical'], ['chambers/canonical']],
  [['subsets/classify'], ['subsets/solve', 'subsets/classify']],
  [
    ['scores/scores', 'sphere/expand'],
    ['scores/scores', 'sphere/expand'],
  ],
])('if %s fails, %s is named', (broken, named) => {
  const failed = KERNEL_CHECKS.filter(({ kernels }) => kernels.some((kernel) => broken.includes(kernel)));
  const passed = KERNEL_CHECKS.filter((check) => !failed.includes(check));
  expect(new Set(failed.flatMap((check) => suspectsOf(check, failed, passed)))).toEqual(new Set(named));
});

test.each([
  ["cannot load '/home/ada l/app/dawn.node'\n at x", "cannot load '(a path)'"],
  ['no C:\\Users\\Ada\\x.dll', 'no (a path)'],
  ['at file:///home/ada/x.js', 'at (a path)'],
  ['Card 4090/PCIe/SSE2 <b>|', 'Card 4090/PCIe/SSE2 \\<b\\>\\|'],
  ['the kernel fits/steer or boxes/sift', 'the kernel fits/steer or boxes/sift'],
])('the report quotes %j with no path and no markup', (text, quoted) => expect(plain(text)).toBe(quoted));
