// Messages and progress on standard error, and the signals that stop a job.
import { formatDuration } from '../arrangement/estimate.js';
import { short } from '../objectives/description.js';
import type { Progress } from '../types.js';

/** Progress is not shown before this time, so that a short job does not flicker. */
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

const STATUS_OF_SIGNAL = { SIGINT: 130, SIGTERM: 143 } as const;
/**
 * npm and Slurm forward a signal that the process group has already had, so one this soon after the first is the same.
 */
const ECHO_MS = 500;

let interrupter: AbortController | undefined;

/**
 * From the first call on, SIGINT or SIGTERM asks the job to stop, and its reason is the shell's status for that. The
 * handlers then go, so that the system itself ends the process at a second signal, whatever it is doing.
 */
export function interruption(): AbortSignal {
  if (interrupter) return interrupter.signal;
  const controller = new AbortController();
  const names = Object.keys(STATUS_OF_SIGNAL) as (keyof typeof STATUS_OF_SIGNAL)[];
  const onSignal = (name: NodeJS.Signals): void => {
    if (controller.signal.aborted) return;
    setTimeout(() => names.forEach((own) => process.off(own, onSignal)), ECHO_MS).unref();
    controller.abort(new Interrupted(STATUS_OF_SIGNAL[name as keyof typeof STATUS_OF_SIGNAL]));
  };
  for (const name of names) process.on(name, onSignal);
  interrupter = controller;
  return controller.signal;
}

export class Interrupted extends Error {
  constructor(readonly status: number) {
    super('interrupted');
  }
}
