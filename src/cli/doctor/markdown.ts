// The report of `topes doctor`, as Markdown. It describes the hardware, and holds no name of a user, a host or a path.
import { cpus, totalmem } from 'node:os';
import { platform } from '../../backends/platform.js';
import { faultsOf, type Examined } from './examine.js';
import { LONGEST_SECONDS, type Timing } from './timings.js';

const LONGEST_TEXT = 300;

/** Text from a driver, as one plain line. A path in an error may hold a user's name, so it is left out. */
export function plain(text: string): string {
  const line = text.split('\n')[0].slice(0, LONGEST_TEXT);
  return line
    .replace(/(?<![\w)])(?:file:|[A-Za-z]:|~)?[\\/]+[^\s'"\\/]+[\\/][^'"]*/g, '(a path)')
    .replace(/[\\`*_|<>[\]]/g, '\\$&');
}

function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function timeOf({ seconds, fault }: Timing): string {
  if (fault) return `FAILED: ${plain(fault)}`;
  return seconds === undefined ? `over ${LONGEST_SECONDS} s` : `${seconds.toPrecision(2)} s`;
}

function sectionOf(adapter: Examined, index: number, onCpu: Timing[]): string[] {
  const { name, software, details, checks, timings, retries } = adapter;
  const checkRows = checks.map(({ name: check, kernels, fault }) => [
    check,
    kernels.join(', '),
    fault ? `FAILED: ${plain(fault)}` : 'passed',
  ]);
  const timeRows = timings.map((timing, j) => {
    const ratio = timing.seconds && onCpu[j].seconds && onCpu[j].seconds / timing.seconds;
    return [timing.job, timeOf(onCpu[j]), timeOf(timing), ratio ? ratio.toPrecision(2) : ''];
  });
  const facts = Object.entries({ ...details?.info, ...details?.limits }).filter(([, value]) => value !== '');
  return [
    `## Adapter ${index}: ${plain(name)}, ${software ? 'software' : 'hardware'}`,
    table(['Check', 'Kernels', 'Result'], checkRows),
    ...retries.map((retry) => `A batch failed: ${plain(retry)}.`),
    table(['Job', 'CPU', 'Adapter', "Times the CPU's speed"], timeRows),
    table(
      ['Driver and limits', 'Value'],
      facts.map(([key, value]) => [key, plain(`${value}`)]),
    ),
  ];
}

export function reportOf(version: string, onCpu: Timing[], adapters: Examined[], advice?: string): string {
  const verdicts = adapters.flatMap((adapter, index) => {
    const faults = faultsOf(adapter).map((fault) => `FAILED: ${plain(fault)}`);
    return (faults.length > 0 ? faults : ['every kernel agrees with the CPU']).map(
      (text) => `- Adapter ${index}: ${text}.`,
    );
  });
  const machine = `${plain(cpus()[0]?.model.trim() ?? 'unknown CPU')}, ${platform.cores} threads, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  const cpuRows = onCpu.map((timing) => [timing.job, timeOf(timing)]);
  const parts = [
    '# topes doctor report',
    `topes ${version}, with Node ${process.version} on ${process.platform} ${process.arch}. ${machine}.`,
    ...(advice ? [`\`--backend auto\` uses the CPU: ${plain(advice.split('. ')[0])}.`] : []),
    ...(adapters.length > 0 ? [verdicts.join('\n')] : [table(['Job', 'CPU'], cpuRows)]),
    ...adapters.flatMap((adapter, index) => sectionOf(adapter, index, onCpu)),
  ];
  return `${parts.join('\n\n')}\n`;
}
