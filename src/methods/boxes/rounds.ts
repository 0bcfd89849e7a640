// The loop of a search. In each round one strategy takes a turn, and gives what it finds to the proof. The loop itself
// decides nothing about points: however it ends, the result is the proof's incumbent and the proof's upper bound, and
// the caller says `optimal` only if there is no such bound. `proof.ts` says why that is true.
//
// Turns are limited by counted work, not by time, so a search takes the same course on every run. There are two exceptions:
// the last part of a time limit, and a GPU that runs at its own pace. The state between two rounds is a checkpoint.
import { breatheIfDue, unlessAborted } from '../../backends/stop.js';
import type { SearchResult } from '../../model/search-request.js';
import { boundProbe } from './bound-probe.js';
import { Device } from './device.js';
import type { Node } from './frontier.js';
import { MainSearch } from './main-search.js';
import { RivalSearch } from './rival-search.js';
import type { Search } from './search.js';
import { Division } from './shards.js';
import type { StoredSearch } from './stored.js';

export interface Strategy {
  isDue(): boolean;
  takeTurn(): Promise<void>;
}

/** What a method adds to the strategies that all searches have. */
export interface Plan {
  /** Looks for a first point. It is skipped by a search that resumes. */
  open(): Promise<void>;
  /** These get the first offer of each round, in this order. */
  strategies: Strategy[];
  /** What they keep in a checkpoint. */
  store?(): object;
}

export async function searchInRounds<N extends Node>(search: Search<N>, plan: Plan): Promise<SearchResult> {
  const { request, proof } = search;
  const division = new Division(search);
  // The device takes no turns of its own. It works beside the threads in those of the main search.
  const device = new Device(search);
  const main = new MainSearch(search, device);
  const strategies = [...plan.strategies, new RivalSearch(search, main), boundProbe(search), main];

  const begin = async (): Promise<true> => {
    await plan.open();
    await division.keepOwnShare();
    return true;
  };
  const store = (): StoredSearch => ({
    ...proof.store(),
    work: search.work,
    division: division.store(),
    ...plan.store?.(),
  });

  try {
    const hasBegun = search.stored !== undefined || (await unlessAborted(begin(), request.overdue));
    // A search that is cut off while it begins has a bound, but no state to resume from.
    if (!hasBegun) return { best: proof.incumbent, open: proof.upperBound, points: [] };
    while (!proof.hasEnded && !isEnough(search, device)) {
      await request.save(store, false);
      const strategy = strategies.find((candidate) => candidate.isDue());
      if (!strategy) {
        request.session.warn('the search stopped because its open regions filled their memory');
        break;
      }
      await unlessAborted(strategy.takeTurn(), request.signal);
      await breatheIfDue();
    }
    await request.save(store, true);
  } finally {
    device.close();
  }
  return { best: proof.incumbent, open: proof.upperBound, points: proof.collected, division: division.result() };
}

/** Reports the progress, and returns whether the caller is satisfied, the work is spent, or the job is stopped. */
function isEnough<N extends Node>({ request, proof, work }: Search<N>, device: Device<N>): boolean {
  const value = proof.incumbent?.value;
  // A search that has not ended lacks an upper bound only if its incumbent is optimal, and it is looking for ties.
  const bound = proof.upperBound ?? value!;
  // A device that runs at its own pace finds its points at no fixed time, so they must not decide when a search ends.
  // The caller is then asked again, whether the bound alone is enough.
  const isUnsteady = proof.wantsTies && device.hasLanes;
  const isSatisfied = request.update(value, bound) && (!isUnsteady || request.update(undefined, bound));
  return isSatisfied || work >= request.workLimit || request.isStopped();
}
