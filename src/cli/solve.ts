import { inFileTerms } from '../formats/file-terms.js';
import { problemIn } from '../formats/read.js';
import { solve } from '../jobs/solve.js';
import type { SolveOptions } from '../types.js';
import { describeResult } from './describe.js';
import { forEachInput, type JobFlags } from './inputs.js';
import { tell } from './terminal.js';

type SolveFlags = JobFlags &
  Pick<SolveOptions, 'method' | 'timeLimit' | 'gap' | 'k' | 'allOptima' | 'localOptima' | 'limit' | 'rank'>;

export function solveCommand(path: string, flags: SolveFlags): Promise<void> {
  const { method, timeLimit, gap, k, allOptima, localOptima, limit, rank } = flags;
  return forEachInput(path, flags, async ({ source, reading, options, output }) => {
    const file = problemIn(source, reading);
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
    const result = inFileTerms(file, solved);
    await output.write(flags.json ? `${JSON.stringify(result)}\n` : describeResult(result, file));
  });
}
