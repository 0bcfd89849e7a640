// Runs the chosen parts of the benchmark, prints their tables, and saves the figures.
import { mkdirSync, writeFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { adapters } from 'topes';
import { enumeration, kernels } from './enumeration.js';
import { fits } from './fits.js';
import { fullRank } from './full-rank.js';
import { CORES, type Report, type Row } from './harness.js';
import { orbits, recordCount } from './orbits.js';
import { peers } from './peers.js';
import { growthPlot } from './plot.js';
import { points } from './points.js';
import { enumerationProcesses, objectiveProcesses, pruningProcesses } from './processes.js';
import { geometry, highRank, questions } from './questions.js';
import { reading } from './reading.js';
import { scheduler } from './scheduler.js';
import { growth, shards, threads } from './scaling.js';

const RESULTS = new URL('../results/', import.meta.url);
mkdirSync(RESULTS, { recursive: true });
const save = (name: string, text: string): void => writeFileSync(new URL(name, RESULTS), text);

const PARTS: Record<string, (report: Report) => Promise<void>> = {
  enumeration,
  kernels,
  processes: enumerationProcesses,
  pruning: pruningProcesses,
  objectives: objectiveProcesses,
  'high-rank': highRank,
  'full-rank': fullRank,
  questions,
  points,
  fits,
  geometry,
  orbits,
  growth: async (report) => save('growth.svg', growthPlot(await growth(report))),
  threads,
  scheduler,
  shards,
  reading,
  peers,
};

/** These take too long to run unless they are named. */
const LONG_PARTS: typeof PARTS = { 'threshold-10': recordCount };
const ALL_PARTS = { ...PARTS, ...LONG_PARTS };

function markdown(rows: Row[]): string {
  const columns = [...new Set(rows.flatMap(Object.keys))].filter((column) =>
    rows.some((row) => row[column] !== undefined),
  );
  const spell = (value: Row[string]): string =>
    typeof value === 'number'
      ? value.toLocaleString(
          'en-US',
          value < 1000 ? { maximumSignificantDigits: value < 0.1 ? 2 : 3 } : { maximumFractionDigits: 0 },
        )
      : (value ?? '');
  const cells = [columns, ...rows.map((row) => columns.map((column) => spell(row[column])))];
  const widths = columns.map((_, c) => Math.max(3, ...cells.map((line) => line[c].length)));
  const lines = cells.toSpliced(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  return lines.map((line) => `| ${line.map((cell, c) => cell.padEnd(widths[c])).join(' | ')} |`).join('\n');
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !Object.hasOwn(ALL_PARTS, name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are: ${Object.keys(ALL_PARTS).join(', ')}.`);
  process.exit(2);
}

const machine = {
  cpu: cpus()[0]?.model.trim(),
  cores: CORES,
  gibibytes: Math.round(totalmem() / 2 ** 30),
  node: process.version,
  adapters: await adapters(),
};
const named =
  machine.adapters.map(({ name, software }) => `${name}, ${software ? 'software' : 'hardware'}`).join('; ') || 'none';
console.log(`${machine.cpu}, ${CORES} cores, ${machine.gibibytes} GiB, Node ${machine.node}. Adapters: ${named}.`);

const tables: Record<string, Row[]> = {};
for (const name of chosen) {
  await ALL_PARTS[name]((title, rows) => {
    if (rows.length > 0) console.log(`\n## ${title}\n\n${markdown((tables[title] = rows))}`);
    save('results.json', `${JSON.stringify({ date: new Date().toISOString(), machine, tables }, null, 2)}\n`);
  });
}
console.log(`\nDone in ${Math.round(process.uptime())} s. The figures and the plot are in bench/results.`);
