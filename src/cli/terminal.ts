import { formatDuration } from '../arrangement/estimate.js';
import type { Progress } from '../types.js';

/** Short jobs finish without a flicker. */
const QUIET_SECONDS = 0.3;
let showing = false;

/** Text from a file must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\ufffd');
}

export function clearProgress(): void {
  if (showing) process.stderr.write('\r\x1b[K');
  showing = false;
}

export function tell(message: string): void {
  clearProgress();
  process.stderr.write(`topes: ${printable(message)}\n`);
}

function showProgress({ seconds, fraction, etaSeconds, chambers, best, bound, gap }: Progress): void {
  if (seconds < QUIET_SECONDS || fraction === 1) return clearProgress();
  const short = (value: number): number => Number(value.toPrecision(10));
  const parts = [
    formatDuration(seconds),
    fraction !== undefined && `${(100 * fraction).toFixed(1)}%`,
    etaSeconds !== undefined && `ETA ${formatDuration(etaSeconds)}`,
    chambers !== undefined && `${chambers.toLocaleString('en-US')} chambers`,
    best !== undefined && `best ${short(best)}`,
    bound !== undefined && `bound ${short(bound)}`,
    gap !== undefined && Number.isFinite(gap) && `gap ${Number((100 * gap).toPrecision(2))}%`,
  ];
  process.stderr.write(
    `\r${parts
      .filter(Boolean)
      .join('  ')
      .slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`,
  );
  showing = true;
}

export const onProgress = process.stderr.isTTY ? showProgress : undefined;

/** The first SIGINT or SIGTERM asks the job to stop, and its reason is the shell's status for that. A second ends it. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const [name, status] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const) {
    let first: number | undefined;
    process.on(name, () => {
      // npm and Slurm forward a signal that the process group has already had.
      first ??= performance.now();
      if (performance.now() - first > 500) process.exit(status);
      controller.abort(new Interrupted(status));
    });
  }
  return controller.signal;
}

export class Interrupted extends Error {
  constructor(readonly status: number) {
    super('interrupted');
  }
}
