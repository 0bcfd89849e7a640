// What the parts of the benchmark share: the hardware to run on, timing, and checks of each answer.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { adapters, type ChamberResult, type Options, type Problem, type SolveResult } from 'topes';
import { parse, show } from '../test/support/fraction.js';
import { valueAt } from '../test/support/oracle.js';

export type Row = Record<string, string | number | undefined>;
export type Report = (title: string, rows: Row[]) => void;

export interface Hardware {
  name: string;
  options: Options;
  software?: boolean;
}

export const CORES = availableParallelism();
export const CPU: Hardware = { name: `cpu × ${CORES}`, options: { backend: 'cpu' } };
export const ONE_THREAD: Hardware = { name: 'cpu × 1', options: { backend: 'cpu', threads: 1 } };
/** Hardware adapters come first. */
export const GPUS: Hardware[] = (await adapters()).map(({ name, software }, adapter) => ({
  name: name.replace(/ \(.*/, ''),
  options: { backend: 'gpu', adapter },
  software,
}));

const CLI = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));
// On Linux, maxRSS would include the benchmark's own size when it started the process.
const PRINT_PEAK_MEMORY = `data:text/javascript,${encodeURIComponent(`
  import { readFileSync } from 'node:fs';
  const peak = () => process.platform === 'linux' ? /VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1] : process.resourceUsage().maxRSS;
  process.on('exit', () => console.error('peak', peak()));`)}`;
const folder = mkdtempSync(join(tmpdir(), 'topes-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

export function saved(content: unknown, name = 'input.json'): string {
  writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  return join(folder, name);
}

/** No time is reported for a wrong answer. */
export function check(what: string, found: unknown, expected: unknown): void {
  if (`${found}` !== `${expected}`) throw new Error(`wrong answer for ${what}: ${found}, not ${expected}`);
}

/** The result claims a proof, and the tests' own arithmetic agrees with its value. */
export function checkSolution(what: string, problem: Problem, result: SolveResult, known?: string): void {
  check(what, result.status, 'optimal');
  check(what, result.exact, show(known ? parse(known) : valueAt(problem, result.selected)));
}

export async function timed<T>(work: () => T | Promise<T>): Promise<{ seconds: number; result: T }> {
  const began = performance.now();
  const result = await work();
  return { seconds: (performance.now() - began) / 1000, result };
}

/** The fastest of as many runs as fit in about a second, up to five. */
export async function fastest<T>(work: () => T | Promise<T>): Promise<{ seconds: number; result: T }> {
  let best = await timed(work);
  for (let runs = 1, spent = best.seconds; runs < 5 && spent + best.seconds < 1.2; runs++) {
    const next = await timed(work);
    spent += next.seconds;
    if (next.seconds < best.seconds) best = next;
  }
  return best;
}

export interface Finished {
  seconds: number;
  megabytes: number;
  bytes: number;
  json: SolveResult & Pick<ChamberResult, 'count' | 'exactCount' | 'symmetries'>;
}

/** Runs the command as a whole process. A slow reader takes its output in sips and keeps none of it. */
export async function command(args: string[], hardware?: Hardware, slowReader = false): Promise<Finished> {
  const flags = Object.entries(hardware?.options ?? {}).flatMap(([name, value]) => [`--${name}`, `${value}`]);
  const began = performance.now();
  const child = spawn(process.execPath, ['--import', PRINT_PEAK_MEMORY, CLI, ...args, ...flags]);
  const closed = new Promise((resolve) => child.on('close', resolve));
  let text = '';
  let errors = '';
  let bytes = 0;
  let sips = 0;
  child.stderr.on('data', (data) => (errors += data));
  for await (const data of child.stdout) {
    bytes += data.length;
    if (!slowReader) text += data;
    else if (sips++ % 4 === 0) await pause(sips === 1 ? 2000 : 1);
  }
  if ((await closed) !== 0) throw new Error(`topes ${args.join(' ')} failed: ${errors}`);
  const megabytes = Math.max(...Array.from(errors.matchAll(/peak (\d+)/g), (match) => Number(match[1]))) / 1024;
  return { seconds: (performance.now() - began) / 1000, megabytes, bytes, json: text && JSON.parse(text) };
}
