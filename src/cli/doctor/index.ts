// The command `doctor`, which lists the adapters and tests each on problems with known answers. Its report
// also compares every kernel with its twin, and times some jobs.
import { platform } from '../../backends/platform.js';
import { InputError, messageOf } from '../../errors.js';
import { chambers } from '../../jobs/chambers.js';
import { countChambers } from '../../jobs/count.js';
import { solve } from '../../jobs/solve.js';
import { INSTALL_ADVICE, noAdapter } from '../../node/discovery.js';
import type { AdapterInfo, Options, Problem } from '../../types.js';
import { openOutput } from '../output.js';
import { checkKernels, faultsOf, type Examined } from './examine.js';
import { reportOf } from './markdown.js';
import { timeAdapter, timeCpu, type Timing } from './timings.js';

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

/** A few small jobs. Returns what went wrong, if anything. */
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

async function examineAll(adapters: AdapterInfo[], say: (line: string) => void): Promise<[Timing[], Examined[]]> {
  say('Comparing each kernel with the CPU, and timing some jobs. This takes about a minute.');
  // A hardware GPU shows its speed only on longer jobs, which a software adapter would not finish.
  const onCpu = await timeCpu(adapters.every(({ software }) => software) ? 0.05 : 0.6);
  const examined: Examined[] = [];
  for (const [index, adapter] of adapters.entries()) {
    const checked = await checkKernels({ adapter: index });
    examined.push({ ...adapter, ...checked, timings: await timeAdapter(index, onCpu) });
    const faults = faultsOf(examined[index]);
    if (faults.length === 0) say(`adapter ${index}  every kernel agrees with the CPU`);
    for (const fault of faults) say(`adapter ${index}  FAILED: ${fault}`);
  }
  return [onCpu, examined];
}

export async function doctorCommand(
  { json, report }: { json?: boolean; report?: string },
  version: string,
): Promise<void> {
  if (json && report === '-') throw new InputError('with --json, --report needs a file');
  // The file is opened first, so that a bad path costs no minute.
  const output = report === undefined ? undefined : openOutput(report);
  const say = (line: string): void => {
    if (report === '-') console.error(line);
    else if (!json) console.log(line);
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
  let faults: string[][] | undefined;
  if (output) {
    const [onCpu, examined] = await examineAll(adapters, say);
    await output.write(reportOf(version, onCpu, examined, advice));
    if (report !== '-') say(`The report is in ${report}. It was sent nowhere.`);
    faults = examined.map(faultsOf);
    if (faults.flat().length > 0 || onCpu.some(({ fault }) => fault)) process.exitCode = 1;
  }
  const listed = adapters.map((adapter, index) => ({ ...adapter, faults: faults?.[index] }));
  if (json) console.log(JSON.stringify({ cpu, adapters: listed, advice }));
  if ([cpu, ...adapters].some(({ selfTest: outcome }) => outcome !== 'passed')) process.exitCode = 1;
}
