// The command `solve`.
import { InputError } from '../errors.js';
import { fitterFor, restate } from '../formats/file-terms.js';
import { problemIn } from '../formats/read.js';
import { solve } from '../jobs/solve.js';
import type { Fitter } from '../objectives/statistics/fit.js';
import type { ProblemFile, SolveOptions } from '../types.js';
import { describeResult } from './describe.js';
import { forEachInput, type JobFlags } from './inputs.js';
import { tell } from './terminal.js';

type SolveFlags = JobFlags &
  Pick<SolveOptions, 'method' | 'timeLimit' | 'gap' | 'k' | 'allOptima' | 'localOptima' | 'limit' | 'rank'>;

/** The columns of a fit are read before the search, so that a stop does not wait for that. */
function earlyFitter(file: ProblemFile): Fitter | undefined {
  try {
    return fitterFor(file);
  } catch (error) {
    // `solve` will meet the same fault, and it checks the whole problem in order, so its message is the better one.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function solveCommand(path: string, flags: SolveFlags): Promise<void> {
  const { method, timeLimit, gap, k, allOptima, localOptima, limit, rank } = flags;
  return forEachInput(path, flags, async ({ source, reading, options, output }) => {
    const file = problemIn(source, reading);
    const fitter = earlyFitter(file);
    const solved = await solve(file.problem, {
      ...options,
      method,
      timeLimit,
      gap,
      k,
      allOptima,
      localOptima,
      limit,
      rank,
    });
    if (options.signal?.aborted && (solved.status === 'bounded' || solved.status === 'unknown' || solved.byK))
      tell(`interrupted; this is the best so far${flags.checkpoint ? ', and the same command resumes' : ''}`);
    const result = restate(file, solved, fitter);
    await output.write(flags.json ? `${JSON.stringify(result)}\n` : describeResult(result, file, fitter));
  });
}
