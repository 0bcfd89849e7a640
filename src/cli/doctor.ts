// The command `doctor`, which lists the adapters and tests each on problems with known answers.
import { platform } from '../backends/platform.js';
import { messageOf } from '../errors.js';
import { chambers } from '../jobs/chambers.js';
import { countChambers } from '../jobs/count.js';
import { solve } from '../jobs/solve.js';
import { INSTALL_ADVICE, noAdapter } from '../node/discovery.js';
import type { Options, Problem } from '../types.js';

/** The resonance arrangement in four dimensions, which has 370 chambers (OEIS A034997). */
const RESONANCE = { normals: Array.from({ length: 15 }, (_, i) => [0, 1, 2, 3].map((bit) => ((i + 1) >> bit) & 1)) };
/** Of its twenty selections, the best is items 0, 1 and 4, with 12² + 9² = 225. */
const PROBLEM: Problem = {
  type: 'quadratic',
  factors: [
    [3, 5, -4, 1, 4, -6],
    [4, -1, 2, -5, 6, 3],
  ],
  k: 3,
};

/** Runs every kernel. Returns what went wrong, if anything. */
async function selfTest(options: Options): Promise<string | undefined> {
  try {
    const listed = new Set<string>();
    for await (const { signs } of chambers(RESONANCE, options)) listed.add(signs);
    const counts = [listed.size, await countChambers(RESONANCE, options)];
    counts.push(await countChambers(RESONANCE, { ...options, method: 'orbits' }));
    if (counts.some((count) => count !== 370)) return `it found ${counts.join(' and ')} chambers, not 370`;
    for (const method of ['enumerate', 'prune'] as const) {
      const { exact } = await solve(PROBLEM, { ...options, method });
      if (exact !== '225') return `${method} gave ${exact}, not 225`;
    }
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

export async function doctorCommand({ json }: { json?: boolean }): Promise<void> {
  const say = (line: string): void => {
    if (!json) console.log(line);
  };
  const verdict = (fault: string | undefined): string => (fault ? `FAILED: ${fault}` : 'passed');
  const cpu = { threads: platform.cores, selfTest: verdict(await selfTest({ backend: 'cpu' })) };
  say(`Node ${process.version} on ${process.platform} ${process.arch}`);
  say(`cpu        ${cpu.threads} threads, self-test ${cpu.selfTest}`);
  const adapters = [];
  for (const [index, adapter] of (await platform.adapters()).entries()) {
    const outcome = verdict(await selfTest({ backend: 'gpu', adapter: index }));
    adapters.push({ index, ...adapter, selfTest: outcome });
    say(`adapter ${index}  ${adapter.name}, ${adapter.software ? 'software' : 'hardware'}, self-test ${outcome}`);
  }
  if (adapters.length > 0) say('--adapter takes one of these numbers, or part of a name.');
  const hardware = adapters.some(({ software }) => !software);
  const advice = hardware
    ? undefined
    : adapters.length > 0
      ? `there is no hardware GPU. ${INSTALL_ADVICE.hardware}`
      : noAdapter().message;
  if (advice) say(`--backend auto uses the CPU: ${advice}.`);
  if (json) console.log(JSON.stringify({ cpu, adapters, advice }));
  if ([cpu, ...adapters].some(({ selfTest: outcome }) => outcome !== 'passed')) process.exitCode = 1;
}
