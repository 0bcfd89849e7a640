// Examines one adapter for the report: what it is, and whether each kernel agrees with its twin.
import { suspectsOf, type KernelCheck } from '../../backends/gpu/check.js';
import type { DeviceDetails } from '../../backends/gpu/protocol.js';
import { Session } from '../../backends/session.js';
import { messageOf } from '../../errors.js';
import { KERNEL_CHECKS } from '../../jobs/checks.js';
import type { AdapterInfo, Options } from '../../types.js';
import type { Timing } from './timings.js';

export interface Checked {
  name: string;
  kernels: string[];
  fault?: string;
  /** If it failed, the kernels that may be at fault. */
  suspects?: string[];
}

export interface Examined extends AdapterInfo {
  details?: DeviceDetails;
  checks: Checked[];
  timings: Timing[];
  /** Batches that the device failed, and then did again. */
  retries: string[];
}

export async function checkKernels(options: Options): Promise<Pick<Examined, 'details' | 'checks' | 'retries'>> {
  const retries: string[] = [];
  const onWarning = (warning: string): void => {
    if (warning.includes('redoing')) retries.push(warning);
  };
  const faults = new Map<KernelCheck, string>();
  let details: DeviceDetails | undefined;
  for (const check of KERNEL_CHECKS) {
    // Each check opens the device anew, in case the one before lost it.
    const run = async (): Promise<string | undefined> => {
      const session = await Session.open({ ...options, backend: 'gpu', onWarning });
      details = session.gpu!.details;
      return check.run(session, session.gpu!);
    };
    const fault = await run().catch(messageOf);
    if (fault) faults.set(check, fault);
  }
  const failed = [...faults.keys()];
  const passed = KERNEL_CHECKS.filter((check) => !faults.has(check));
  const checks = KERNEL_CHECKS.map((check) => ({
    name: check.name,
    kernels: check.kernels,
    fault: faults.get(check),
    suspects: faults.has(check) ? suspectsOf(check, failed, passed) : undefined,
  }));
  return { details, checks, retries };
}

/** One line for each different fault. */
export function faultsOf({ checks, timings }: Examined): string[] {
  const ofKernels = checks.flatMap(({ suspects }) =>
    suspects ? [`the kernel ${suspects.join(' or ')} disagrees with the CPU`] : [],
  );
  return [...new Set(ofKernels), ...timings.flatMap(({ job, fault }) => (fault ? [`${job}: ${fault}`] : []))];
}
