// The public functions that list chambers and the vertices of a zonotope.
import { Decoder, vertexFinder } from '../arrangement/chambers/decode.js';
import { enumerateChambers, type Found, type Ledger, type Totals } from '../arrangement/chambers/enumerate.js';
import { characteristicPolynomial } from '../arrangement/chambers/invariants.js';
import { reduceStep, type Hyperplanes, type Reduced } from '../arrangement/reduce.js';
import { nearlyMeet } from '../arrangement/rounded.js';
import { fingerprint } from '../backends/checkpoint.js';
import { finishStep } from '../backends/cpu/step.js';
import { Session } from '../backends/session.js';
import { breatheIfDue } from '../backends/stop.js';
import { InputError } from '../errors.js';
import { readArrangement, readZonotope } from '../input/arrangement.js';
import { COUNT_METHODS, readOptions } from '../input/options.js';
import type { Arrangement, Chamber, ChamberBatch, ChamberOptions, ChamberResult, Options } from '../types.js';
import type { Zonotope, ZonotopeVertex } from '../types.js';
import { countFields } from './report.js';

/** Checks the options, and reduces the arrangement. Its caller chooses the method. */
export async function openArrangement(
  hyperplanes: Hyperplanes,
  options: ChamberOptions,
): Promise<{ session: Session; arrangement: Reduced }> {
  const session = await Session.open({ ...readOptions(options, COUNT_METHODS), method: undefined });
  if (nearlyMeet(hyperplanes))
    session.warn(
      'some hyperplanes nearly meet, as if their entries were rounded irrational numbers. The answer is exact for the digits ' +
        'as written, and the true arrangement may have fewer chambers; give it in whole numbers or fractions if it has such a form',
    );
  return { session, arrangement: await finishStep(session, reduceStep, hyperplanes) };
}

export async function enumerationResult(
  session: Session,
  arrangement: Reduced,
  { chambers, byFreeRows }: Totals,
  withPolynomial: boolean,
): Promise<ChamberResult> {
  const { shard } = session.options;
  const polynomial = withPolynomial ? characteristicPolynomial(arrangement, byFreeRows) : undefined;
  const result: ChamberResult = { ...countFields(chambers, polynomial), ...session.provenance(true) };
  if (shard) result.shard = { ...shard, job: await fingerprint([arrangement, shard.count]) };
  return result;
}

/** One listing, for the functions below and for the command. */
export class Enumeration {
  readonly decoder: Decoder;
  private totals: Totals = { chambers: 0n, byFreeRows: [] };

  private constructor(
    private readonly session: Session,
    private readonly arrangement: Reduced,
  ) {
    this.decoder = new Decoder(arrangement);
  }

  static async open(hyperplanes: Hyperplanes, options: ChamberOptions): Promise<Enumeration> {
    const { session, arrangement } = await openArrangement(hyperplanes, options);
    if (options.method === 'orbits')
      throw new InputError('the method orbits lists no chambers; it is for a count or a polynomial');
    return new Enumeration(session, arrangement);
  }

  async *pieces(detail: 'signs' | 'bases', ledger?: Ledger): AsyncGenerator<Found> {
    if (this.session.options.checkpoint && !ledger) {
      throw new InputError('a listing can be resumed only if the command writes it to a file, with --output');
    }
    this.totals = yield* enumerateChambers(this.session, this.arrangement, detail, ledger);
  }

  /** Called after the last piece. */
  result(): Promise<ChamberResult> {
    return enumerationResult(this.session, this.arrangement, this.totals, false);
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
