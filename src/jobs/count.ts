// The public functions that count chambers, and their choice between enumerating them and counting by orbits.
import { enumerateChambers } from '../arrangement/chambers/enumerate.js';
import { enumerationSeconds } from '../arrangement/estimate.js';
import { countByOrbits } from '../arrangement/orbits/count.js';
import { planIfQuickerStep, planStep, type Plan } from '../arrangement/orbits/plan.js';
import { orderOf } from '../arrangement/orbits/symmetry.js';
import { MOST_HYPERPLANES, type Shape } from '../arrangement/orbits/whitney.js';
import type { Hyperplanes, Reduced } from '../arrangement/reduce.js';
import { Checkpoint, fingerprint } from '../backends/checkpoint.js';
import { finishStep } from '../backends/cpu/step.js';
import type { Session } from '../backends/session.js';
import { InputError, internalError } from '../errors.js';
import { readArrangement } from '../input/arrangement.js';
import type { Arrangement, ChamberOptions, ChamberResult, CountMethod, Invariants } from '../types.js';
import { enumerationResult, openArrangement } from './chambers.js';
import { fieldsFromResidues } from './report.js';

/** An enumeration this short is over before a group could be found. */
const BRIEF_SECONDS = 0.01;
/**
 * A shard by enumeration has a count of its own, which programs may read, and it merges with the shards of earlier
 * releases. So `auto` keeps to it for a job that one thread does in this time.
 */
const BRIEF_SECONDS_IN_SHARDS = 120;

/** The method of the job in the checkpoint, if there is one, and else the one that was asked for. */
async function settledMethod({ checkpoint, method }: ChamberOptions): Promise<CountMethod | undefined> {
  const asked = method === 'enumerate' || method === 'orbits' ? method : undefined;
  const saved = checkpoint ? await Checkpoint.peek<{ method?: CountMethod }>(checkpoint) : undefined;
  const stored = saved && (saved.method ?? 'enumerate');
  if (asked && stored && asked !== stored) {
    throw new InputError(
      `the checkpoint ${checkpoint} was not made by the method ${asked}. It was left as it is; ` +
        'leave the method out to resume it, or name another file',
    );
  }
  return stored ?? asked;
}

/** What a count by orbits needs, or undefined if the chambers are to be enumerated. Ranks under 3 need no plan. */
async function chooseOrbits(
  session: Session,
  { rows, rank }: Reduced,
  options: ChamberOptions,
): Promise<{ plan?: Plan } | undefined> {
  const method = await settledMethod(options);
  if (method === 'enumerate') return undefined;
  const fits = rank < 3 || rows.length <= MOST_HYPERPLANES;
  if (method === 'orbits') {
    if (!fits)
      throw new InputError(
        `the method orbits takes up to ${MOST_HYPERPLANES} distinct hyperplanes, not ${rows.length}`,
      );
    return rank < 3 ? {} : { plan: await finishStep(session, planStep, rows) };
  }
  // In rank 3 there is only one plane, which neither symmetries nor threads can share out.
  if (!fits || rank <= 3) return undefined;
  if (enumerationSeconds(rows) < (options.shard ? BRIEF_SECONDS_IN_SHARDS : BRIEF_SECONDS)) return undefined;
  const plan = await finishStep(session, planIfQuickerStep, rows);
  return plan && { plan };
}

async function byEnumeration(session: Session, arrangement: Reduced, polynomial: boolean): Promise<ChamberResult> {
  const pieces = enumerateChambers(session, arrangement, polynomial ? 'polynomial' : 'count');
  let step = await pieces.next();
  while (!step.done) step = await pieces.next();
  return { ...(await enumerationResult(session, arrangement, step.value, polynomial)), method: 'enumerate' };
}

async function byOrbits(
  session: Session,
  arrangement: Reduced,
  plan: Plan | undefined,
  polynomial: boolean,
): Promise<ChamberResult> {
  const { rows, rank, dimension, affine } = arrangement;
  const shape: Shape = { hyperplanes: rows.length, rank, dimension, affine };
  const { whitney, division } = await countByOrbits(session, shape, plan, arrangement);
  const how = { method: 'orbits' as const, symmetries: `${orderOf(plan?.chain ?? [])}`, ...session.provenance(true) };
  const { shard } = session.options;
  if (shard) {
    const tag = { ...shard, job: await fingerprint([division, shard.count]) };
    return { residues: { ...shape, polynomial, whitney }, ...how, shard: tag } as ChamberResult;
  }
  const fields = fieldsFromResidues({ ...shape, polynomial, whitney });
  if (!fields) throw internalError('a count by orbits does not agree with its spare modulus');
  return { ...fields, ...how };
}

export async function countHyperplanes(hyperplanes: Hyperplanes, options: ChamberOptions): Promise<ChamberResult> {
  const { session, arrangement } = await openArrangement(hyperplanes, options);
  const orbits = await chooseOrbits(session, arrangement, options);
  const polynomial = Boolean(options.polynomial);
  return orbits
    ? byOrbits(session, arrangement, orbits.plan, polynomial)
    : byEnumeration(session, arrangement, polynomial);
}

/** The number of chambers, with the method, the backend, the statistics and the shard tag that `merge` needs. */
export async function surveyChambers(arrangement: Arrangement, options: ChamberOptions = {}): Promise<ChamberResult> {
  return countHyperplanes(readArrangement(arrangement), options);
}

/** Throws if a number cannot hold the count exactly. With `shard`, it enumerates that shard's chambers. */
export async function countChambers(arrangement: Arrangement, options: ChamberOptions = {}): Promise<number> {
  if (options?.shard && options.method === 'orbits')
    throw new InputError('a shard that is counted by orbits has no count of its own; use surveyChambers and merge');
  const settled: ChamberOptions = options?.shard ? { ...options, method: 'enumerate' } : options;
  const { count, exactCount } = await surveyChambers(arrangement, settled);
  if (exactCount !== undefined) {
    throw new InputError(
      `there are ${exactCount} chambers, more than a number holds exactly; use surveyChambers and its exactCount`,
    );
  }
  return count;
}

/** The characteristic polynomial, and the numbers of all chambers and of the bounded ones. */
export async function characteristic(
  arrangement: Arrangement,
  options: ChamberOptions = {},
): Promise<ChamberResult & Invariants> {
  return (await surveyChambers(arrangement, { ...options, polynomial: true })) as ChamberResult & Invariants;
}
