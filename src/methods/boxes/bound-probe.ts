// The strategy that lowers the bound which a stopped sweep reports. Each probe sweeps all the cells again.
import { Probes, type ProbeStep } from '../../model/probes.js';
import { SCHEDULE } from '../schedule.js';
import type { Node } from './frontier.js';
import type { Strategy } from './rounds.js';
import type { Search } from './search.js';
import { roundOnThreads } from './threads.js';

export function boundProbe<N extends Node>(search: Search<N>): Strategy {
  const probes = new Probes(() => startProbe(search));
  return {
    isDue() {
      if (!search.sweep || search.request.aim !== 'best') return false;
      return probes.isDue(search.isClosing ? Infinity : SCHEDULE.probeShare * (search.work - SCHEDULE.probeWork));
    },
    takeTurn: () => probes.takeStep(),
  };
}

/** The level is three quarters of the way from the incumbent to the upper bound. */
function startProbe<N extends Node>(search: Search<N>): ProbeStep | undefined {
  const { proof, space } = search;
  const { incumbent, upperBound, waived } = proof;
  if (!incumbent || upperBound === undefined) return undefined;
  const level = incumbent.value + (3n * (upperBound - incumbent.value)) / 4n;
  // The main search already looks only this high.
  if (level <= waived!) return undefined;

  // The probe's cutoff is fixed, whatever the incumbent and the gap become, so that its end proves the level.
  const cutoff = { value: level + 1n, scaled: space.scale.below(level + 1n) };
  const { roots } = search.sweep!;
  const frontier = search.frontierOf(roots, () => cutoff);
  let rootCount = roots.length;
  return async () => {
    const before = search.work;
    await roundOnThreads(search, frontier);
    // The probe's tasks may have dropped nodes in favour of roots that are new since it began.
    if (roots.length > rootCount) frontier.settle([], roots.slice(rootCount));
    rootCount = roots.length;
    if (frontier.isEmpty) proof.boundRestBy(level);
    return { cost: search.work - before + space.passWork, isOver: frontier.isEmpty || proof.incumbent!.value >= level };
  };
}
