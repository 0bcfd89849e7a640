// What `topes doctor --report` runs on a device: comparisons of kernels with their twins on the CPU.
import type { Session } from '../session.js';
import type { Gpu } from './protocol.js';

export interface KernelCheck {
  name: string;
  /** Every kernel that it runs, as its path in `shaders`. */
  kernels: string[];
  /** Says how the device disagrees with the CPU, if it does. */
  run(session: Session, gpu: Gpu): Promise<string | undefined>;
}

/**
 * The kernels that are most likely at fault in one failed check. Those that all failed checks share come first, and of
 * those, the ones that failed the largest share of their own checks.
 */
export function suspectsOf(failure: KernelCheck, failed: KernelCheck[], passed: KernelCheck[]): string[] {
  const uses = (checks: KernelCheck[], kernel: string): number =>
    checks.filter(({ kernels }) => kernels.includes(kernel)).length;
  const shared = failure.kernels.filter((kernel) => uses(failed, kernel) === failed.length);
  const candidates = shared.length > 0 ? shared : failure.kernels;
  const shares = candidates.map((kernel) => uses(failed, kernel) / (uses(failed, kernel) + uses(passed, kernel)));
  return candidates.filter((_, place) => shares[place] === Math.max(...shares));
}
