import type { Mutant } from '../index.js';

export default [
  {
    name: 'borrowed nodes in the upper bound',
    file: 'src/methods/boxes/frontier.ts',
    find: 'this.waiting.concat(...this.lent)',
    replace: 'this.waiting',
    killedBy: ['methods/boxes/proof', 'borrowed'],
  },
  {
    name: 'the waived values in the upper bound',
    file: 'src/methods/boxes/proof.ts',
    find: 'max(open, waived ?? open)',
    replace: 'open',
    killedBy: ['methods/boxes/proof', 'waived'],
  },
  {
    name: "the waived values in another search's bound",
    file: 'src/methods/boxes/proof.ts',
    find: 'max(value, this.waived ?? value)',
    replace: 'value',
    killedBy: ['methods/boxes/proof', 'waived'],
  },
  {
    name: 'remembering that the gap was used',
    file: 'src/methods/boxes/proof.ts',
    find: '      usesGap: this.#usesGap,\n',
    replace: '',
    killedBy: ['methods/boxes/proof', 'resumed'],
  },
  {
    name: 'working out that an earlier release used the gap',
    file: 'src/methods/boxes/stored.ts',
    find: 'usesGap ?? work > UNMARKED_STRICT_WORK',
    replace: 'usesGap ?? false',
    killedBy: ['methods/boxes/proof', 'resumed'],
  },
  {
    name: 'checking a point against the proved bound',
    file: 'src/methods/boxes/proof.ts',
    find: 'requireWithinBound(point.value, this.#provedBound);',
    replace: '',
    killedBy: ['methods/boxes/proof', 'contradict'],
  },
  {
    name: 'checking a bound against the incumbent',
    file: 'src/methods/boxes/proof.ts',
    find: 'requireWithinBound(this.#incumbent?.value, bound);',
    replace: '',
    killedBy: ['methods/boxes/proof', 'contradict'],
  },
  {
    name: "a probe's own cutoff",
    file: 'src/methods/boxes/bound-probe.ts',
    find: 'roots, () => cutoff',
    replace: 'roots, () => (proof.cutoff.scaled > cutoff.scaled ? proof.cutoff : cutoff)',
    excuse:
      "If the main cutoff passes a probe's level, the waived values that the proof adds to its bound cover the difference. Each is enough without the other.",
  },
  {
    name: "widening an earlier release's bound under a gap",
    file: 'src/methods/journal.ts',
    find: 'if (gap > 0 && !entry.gapChecked) this.widen(entry, gap);',
    replace: '',
    killedBy: ['jobs/false-bounds', 'stored false proof'],
  },
  {
    name: "dropping an earlier release's bound under a gap",
    file: 'src/methods/journal.ts',
    find: '{ ...current, ceiling: undefined }',
    replace: 'current',
    killedBy: ['jobs/false-bounds', 'stored ceiling'],
  },
] satisfies Mutant[];
