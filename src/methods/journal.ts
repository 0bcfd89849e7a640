// What a checkpoint holds of a solve: the outcomes of the searches that ended, in order, and the state of the next one.
import type { Checkpoint } from '../backends/checkpoint.js';
import type { Session } from '../backends/session.js';
import { Rational } from '../exact/rational.js';
import { packOutcome, unpackOutcome, type Outcome, type PackedOutcome } from '../model/outcome.js';
import type { SolveResult } from '../types.js';
import type { SearchKind } from './choice.js';

/**
 * Without this mark, a bound that was found under a gap may be too low by as much as that gap: the release that wrote it
 * let a bound probe drop nodes that only the gap excuses. Such a release also removes the mark from what it rewrites.
 */
interface Marked {
  gapChecked?: true;
}

type Entry = PackedOutcome & Marked & { question: string; method?: SolveResult['method'] };
type SearchState = Marked & { version?: number; ceiling?: string };

/** A result without its lists and its statistics. */
export type Answer = Partial<SolveResult> & Pick<SolveResult, 'status'>;

/** What a run answered. The value and the bound are those of the maximisation. */
export interface StoredAnswer {
  value: string;
  bound: string;
  fields: Answer;
}

export interface StoredJournal {
  done: Entry[];
  /** It is matched by its place alone. A job asks the same searches in the same order on every run, up to its stop. */
  current?: SearchState;
  /** The depth of each row in the plane, or 0 where it is not yet known. */
  depths?: number[];
  /** Set for searches of halfspaces and of fits, unless an earlier release began them. */
  version?: number;
  answer?: StoredAnswer;
  /** Set once the job has chosen other searches than a release without the sphere decoder and merged groups would. */
  usesNewSearches?: true;
}

/** An earlier release would take these cells for nodes of its own searches, so it must refuse them. */
const MODELS_VERSION = 3;
/** It would do the same with the nodes of the sphere decoder. */
export const SPHERE_VERSION = 5;

export class Journal {
  private readonly stored: StoredJournal;
  private readonly isCommitted: boolean;

  constructor(
    private readonly session: Session,
    private readonly checkpoint: Checkpoint<StoredJournal>,
  ) {
    this.stored = checkpoint.saved ?? { done: [] };
    this.isCommitted = this.stored.current !== undefined || this.stored.done.length > 1;
  }

  /** How many searches have ended. */
  get length(): number {
    return this.stored.done.length;
  }

  get isDue(): boolean {
    return this.checkpoint.due;
  }

  /** How the search at this place ended, if it asked the same question. `gap` is the one that it was allowed. */
  recall(index: number, question: string, gap = 0): { outcome: Outcome; method?: SolveResult['method'] } | undefined {
    const entry = this.stored.done[index];
    if (entry?.question !== question) return undefined;
    if (gap > 0 && !entry.gapChecked) this.widen(entry, gap);
    return { outcome: unpackOutcome(entry), method: entry.method };
  }

  /**
   * The state of the search that had not ended, without an upper bound that cannot be trusted. Its open nodes can be:
   * even a false bound dropped only points within the gap of the best, and a search adds those to every bound.
   */
  unfinished(gap = 0): unknown {
    const { current } = this.stored;
    return current && gap > 0 && !current.gapChecked ? { ...current, ceiling: undefined } : current;
  }

  /** For a quadratic, which can be searched in two ways: the one that the search which had not ended took. */
  get unfinishedKind(): SearchKind | undefined {
    const { current } = this.stored;
    return current && (current.version === SPHERE_VERSION ? 'pairs' : 'features');
  }

  setUnfinished(state: unknown): void {
    this.stored.current = { ...(state as SearchState), gapChecked: true };
  }

  /** A job keeps the kind of model with which its first search began. */
  needsLegacyModels(): boolean {
    const { stored } = this;
    if (stored.done.length === 0 && !stored.current) stored.version = MODELS_VERSION;
    return stored.version === undefined;
  }

  /**
   * Whether the job may turn to the sphere decoder, or merge equal groups, where earlier releases did not. Searches are
   * matched by their places, so a job that has gone far without those must go on without them.
   */
  takeUpNewSearches(): boolean {
    if (!this.isCommitted) this.stored.usesNewSearches = true;
    return this.stored.usesNewSearches === true;
  }

  get depths(): number[] {
    return this.stored.depths ?? [];
  }

  /** These replace the search of one row that an earlier release may have left unfinished. */
  setDepths(depths: Int32Array): void {
    this.stored.depths = Array.from(depths);
    this.stored.current = undefined;
  }

  record(question: string, outcome: Outcome, method: SolveResult['method']): void {
    this.stored.done.push({ ...packOutcome(outcome), question, method, gapChecked: true });
    this.stored.current = undefined;
  }

  /**
   * Stores this answer and returns it, unless an earlier run gave a better one. A resumed job that is stopped during its
   * set-up never reaches its searches' records, and this keeps it from losing ground.
   */
  keepBetter(answer: StoredAnswer | undefined): StoredAnswer | undefined {
    const earlier = this.stored.answer;
    const order = (key: 'value' | 'bound'): number =>
      Rational.parse(answer![key]).compare(Rational.parse(earlier![key]));
    if (answer && (!earlier || (order('value') || -order('bound')) >= 0)) this.stored.answer = answer;
    return this.stored.answer;
  }

  save(): Promise<void> {
    const { version = 1, current, usesNewSearches } = this.stored;
    return this.checkpoint.save(
      this.stored,
      Math.max(version, current?.version ?? 1, usesNewSearches ? SPHERE_VERSION : 1),
    );
  }

  /** Raises a doubtful bound to what the search did prove: that no point beats both it and the best point plus the gap. */
  private widen(entry: Entry, gap: number): void {
    entry.gapChecked = true;
    // A gap excuses nothing without a best point. These methods have no probe, and a job with a gap has one search.
    if (!entry.best || !entry.bound || entry.method === 'enumerate' || entry.method === 'dense') return;
    const value = Rational.parse(entry.best.value);
    const excused = value.add(value.abs().multiply(Rational.ofFloat(Math.min(1, gap))));
    if (excused.compare(Rational.parse(entry.bound)) <= 0) return;
    // The search that came next listed the optima, which are no longer asked for, so no other may resume from its state.
    if (entry.finished && this.session.options.allOptima) this.stored.current = undefined;
    entry.bound = excused.toString();
    entry.finished = false;
    this.session.warn(
      'the checkpoint is from a release whose bounds could be too tight under a gap, so its best point is kept and its ' +
        'bound is widened to the gap. Remove the checkpoint to search afresh',
    );
  }
}
