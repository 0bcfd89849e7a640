// What the searches of smaller problems have proved. A task starts from what the host sends it, and returns what it
// has added, so the course of a search does not depend on which thread ran which task.
import type { Halfspaces } from '../../model/halfspaces.js';
import type { Conflict } from './conflicts.js';

/** What is known of one smaller problem: some rows by themselves, or one cell. */
export interface Finding {
  /** No point has more weight. */
  most: bigint;
  /** The best point that was found, in the whole model's coordinates. */
  best?: { value: bigint; direction: bigint[] };
  rank: number;
  /** The work that it took. */
  cost: number;
  /** Whether it was too much for a task, so that it is the host's to finish. */
  isHard?: boolean;
  /** For rows that cannot all be positive. */
  conflict?: Conflict;
}

/** A smaller problem as a model of its own. Only its points of at least `needed` matter. */
export interface SmallerProblem {
  key: string;
  model: Halfspaces;
  /** In the whole model's coordinates. */
  axes: bigint[][];
  needed: bigint;
}

/** The size of a finding is this, plus the length of its key. */
const OVERHEAD = 200;

/** A string that only these rising numbers have. It is mostly the steps between them, one character each. */
export function keyOf(rows: Int32Array): string {
  let key = '';
  for (let i = 0; i < rows.length; i++) {
    const step = rows[i] - (i > 0 ? rows[i - 1] : -1);
    key += step < 256 ? String.fromCharCode(step) : `\0${step} `;
  }
  return key;
}

/** Whether a finding tells the best point, or that none has the needed weight. */
export function settles({ most, best }: Pick<Finding, 'most' | 'best'>, needed: bigint): boolean {
  return most < needed || best?.value === most;
}

/** Findings by key, within a limit on their size. Forgetting one can cost time, but never the proof. */
export class Memory {
  private readonly findings = new Map<string, Finding>();
  private size = 0;

  constructor(
    private readonly capacity: number,
    entries: [string, Finding][] = [],
  ) {
    for (const [key, finding] of entries) this.add(key, finding);
  }

  get entries(): [string, Finding][] {
    return [...this.findings];
  }

  get(key: string): Finding | undefined {
    return this.findings.get(key);
  }

  /** Joins a finding with what was known, and returns the result. */
  add(key: string, finding: Finding): Finding {
    const known = this.findings.get(key);
    const joined = known ? join(known, finding) : finding;
    this.findings.delete(key);
    this.findings.set(key, joined);
    if (!known) this.size += key.length + OVERHEAD;
    if (this.size > this.capacity) this.forgetSome();
    return joined;
  }

  /**
   * Keeps about half of the capacity. Hard findings come first, from the latest back, because a cell waits for each. The
   * others go by their cost for their size.
   */
  private forgetSome(): void {
    const ranked = this.entries.map(([key, { cost, isHard }], place) => {
      const size = key.length + OVERHEAD;
      return { key, size, lateness: isHard ? place : -1, worth: cost / size };
    });
    ranked.sort((a, b) => b.lateness - a.lateness || b.worth - a.worth);
    this.size = 0;
    for (const { key, size } of ranked) {
      if (2 * this.size > this.capacity) this.findings.delete(key);
      else this.size += size;
    }
  }
}

function join(known: Finding, fresh: Finding): Finding {
  const tighter = fresh.most <= known.most ? fresh : known;
  const isBetter = fresh.best !== undefined && (!known.best || fresh.best.value > known.best.value);
  return {
    ...tighter,
    best: isBetter ? fresh.best : known.best,
    cost: Math.max(known.cost, fresh.cost),
    isHard: known.isHard || fresh.isHard,
  };
}
