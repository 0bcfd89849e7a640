// The public functions that list and count chambers, and list the vertices of a zonotope.
import { Decoder, vertexFinder } from '../arrangement/chambers/decode.js';
import {
  enumerateChambers,
  type Detail,
  type Found,
  type Ledger,
  type Totals,
} from '../arrangement/chambers/enumerate.js';
import { characteristicPolynomial } from '../arrangement/chambers/invariants.js';
import { reduceStep, type Hyperplanes, type Reduced } from '../arrangement/reduce.js';
import { fingerprint } from '../backends/checkpoint.js';
import { finishStep } from '../backends/cpu/step.js';
import { Session } from '../backends/session.js';
import { breatheIfDue } from '../backends/stop.js';
import { InputError } from '../errors.js';
import { readArrangement, readZonotope } from '../input/arrangement.js';
import { readOptions } from '../input/options.js';
import type { Arrangement, Chamber, ChamberBatch, ChamberOptions, ChamberResult, Options } from '../types.js';
import type { Invariants, Zonotope, ZonotopeVertex } from '../types.js';
import { countFields } from './report.js';

/** One run of the enumerator, for the functions below and for the command. */
export class Enumeration {
  readonly decoder: Decoder;
  private totals: Totals = { chambers: 0n, byFreeRows: [] };

  private constructor(
    private readonly session: Session,
    private readonly arrangement: Reduced,
    private readonly polynomial: boolean,
  ) {
    this.decoder = new Decoder(arrangement);
  }

  static async open(hyperplanes: Hyperplanes, options: ChamberOptions): Promise<Enumeration> {
    const session = await Session.open(readOptions(options));
    const arrangement = await finishStep(session, reduceStep, hyperplanes);
    return new Enumeration(session, arrangement, Boolean(options.polynomial));
  }

  async *pieces(detail: Detail, ledger?: Ledger): AsyncGenerator<Found> {
    if (this.session.options.checkpoint && (detail === 'signs' || detail === 'bases') && !ledger) {
      throw new InputError('a listing can be resumed only if the command writes it to a file, with --output');
    }
    this.totals = yield* enumerateChambers(this.session, this.arrangement, detail, ledger);
  }

  async countOnly(): Promise<void> {
    const pieces = this.pieces(this.polynomial ? 'polynomial' : 'count');
    while (!(await pieces.next()).done);
  }

  /** Called after the last piece. */
  async result(): Promise<ChamberResult> {
    const { shard } = this.session.options;
    const { chambers, byFreeRows } = this.totals;
    const polynomial = this.polynomial ? characteristicPolynomial(this.arrangement, byFreeRows) : undefined;
    const result: ChamberResult = { ...countFields(chambers, polynomial), ...this.session.provenance(true) };
    if (shard) result.shard = { ...shard, job: await fingerprint([this.arrangement, shard.count]) };
    return result;
  }
}

/** Streams each chamber once, in the same order on every run. Aborting throws the signal's reason. */
export async function* chambers(arrangement: Arrangement, options: ChamberOptions = {}): AsyncGenerator<Chamber> {
  const enumeration = await Enumeration.open(readArrangement(arrangement), options);
  for await (const piece of enumeration.pieces(options.witness ? 'bases' : 'signs')) {
    for (const chamber of enumeration.decoder.chambers(piece, Boolean(options.witness))) {
      if (options.signal && options.witness) await breatheIfDue();
      options.signal?.throwIfAborted();
      yield chamber;
    }
  }
}

/** The same chambers as packed sign vectors, many at a time. This is the fast way to list them. */
export async function* chamberBatches(arrangement: Arrangement, options: Options = {}): AsyncGenerator<ChamberBatch> {
  const enumeration = await Enumeration.open(readArrangement(arrangement), options);
  for await (const piece of enumeration.pieces('signs')) yield enumeration.decoder.batch(piece);
}

/** The number of chambers, with the backend, the statistics and the shard tag that `merge` needs. */
export async function surveyChambers(arrangement: Arrangement, options: ChamberOptions = {}): Promise<ChamberResult> {
  const enumeration = await Enumeration.open(readArrangement(arrangement), options);
  await enumeration.countOnly();
  return enumeration.result();
}

export async function countChambers(arrangement: Arrangement, options: Options = {}): Promise<number> {
  return (await surveyChambers(arrangement, options)).count;
}

/** The characteristic polynomial, and the numbers of all chambers and of the bounded ones. */
export async function characteristic(
  arrangement: Arrangement,
  options: Options = {},
): Promise<ChamberResult & Invariants> {
  return (await surveyChambers(arrangement, { ...options, polynomial: true })) as ChamberResult & Invariants;
}

/** Streams the vertices of the sum of the segments [−g, g]: one for each chamber of the generators' arrangement. */
export async function* zonotopeVertices(zonotope: Zonotope, options: Options = {}): AsyncGenerator<ZonotopeVertex> {
  const generators = readZonotope(zonotope);
  const enumeration = await Enumeration.open(generators, options);
  const vertexOf = vertexFinder(generators);
  for await (const piece of enumeration.pieces('signs')) {
    for (const { signs } of enumeration.decoder.chambers(piece, false)) {
      if (options.signal) await breatheIfDue();
      options.signal?.throwIfAborted();
      yield { signs, vertex: vertexOf(signs) };
    }
  }
}
