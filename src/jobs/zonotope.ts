// The public functions that give a zonotope's facets, its equations and its volume.
import { checkDuration } from '../arrangement/estimate.js';
import { facetWork, spellFacets, type FacetJob, type FacetPiece } from '../arrangement/facets/facets-cpu.js';
import type { Generators } from '../arrangement/reduce.js';
import { binomial } from '../arrangement/subsets.js';
import { CpuJob } from '../backends/cpu/pool.js';
import { defineStep, finishStep } from '../backends/cpu/step.js';
import { progressMeter, scanRanks } from '../backends/scheduler.js';
import { Session } from '../backends/session.js';
import { InputError } from '../errors.js';
import { abs, dot, primitive } from '../exact/bigint.js';
import { firstIndependent, orthogonalTo } from '../exact/integer-matrix.js';
import { Rational } from '../exact/rational.js';
import { readZonotope } from '../input/arrangement.js';
import { readOptions } from '../input/options.js';
import type { Facet, Options, Zonotope } from '../types.js';

/** The generators in the coordinates of their span, and the equations of that span as lines of text. */
function inTheirSpan(generators: Generators, listing: boolean): { job: FacetJob; equations: string } {
  const { dimension, denominator, centre = new Array<bigint>(dimension).fill(0n) } = generators;
  const rows = generators.rows.filter((row) => row.some(Boolean));
  const { rows: leaders, columns } = firstIndependent(rows.length, dimension, (i) => rows[i]);
  const inSpan = (row: bigint[]): bigint[] => columns.map((c) => row[c]);
  const places = centre.map((_, c) => columns.indexOf(c));
  const basis = leaders.map((i) => rows[i]);
  const normals = orthogonalTo(basis, dimension)!.vectors.map(primitive);
  return {
    job: { rows: rows.map(inSpan), centre: inSpan(centre), denominator, places, listing },
    equations: normals
      .map((normal) => `${normal.join(' ')} ${Rational.of(dot(normal, centre), denominator)}\n`)
      .join(''),
  };
}

export const spanStep = defineStep('span of a zonotope', inTheirSpan);

/** One pass over a zonotope's facets, for the functions below and for the command. */
export class FacetScan {
  /** The number of facets so far. It is complete after the last piece, and so is `volume`. */
  count = 0;
  private determinants = 0n;

  private constructor(
    readonly session: Session,
    private readonly job: FacetJob,
    /** The equations of the generators' span, as lines of text like those of the facets. */
    readonly equations: string,
  ) {}

  static async open(generators: Generators, options: Options, listing: boolean): Promise<FacetScan> {
    if (options.shard || options.checkpoint) throw new InputError('facets and volumes take no shard and no checkpoint');
    const session = await Session.open(readOptions(options));
    const { job, equations } = await finishStep(session, spanStep, generators, listing);
    return new FacetScan(session, job, equations);
  }

  get volume(): string {
    const { places, denominator } = this.job;
    const dimension = BigInt(places.length);
    return this.equations ? '0' : `${Rational.of(this.determinants << dimension, denominator ** dimension)}`;
  }

  async *pieces(): AsyncGenerator<string> {
    const { job, session } = this;
    const rank = job.centre.length;
    if (rank === 0 || (this.equations && !job.listing)) return;
    if (rank === 1) {
      this.count = 2;
      this.determinants = job.rows.reduce((sum, [entry]) => sum + abs(entry), 0n);
      return yield spellFacets(job, [1n], this.determinants);
    }
    await checkDuration(session, job.rows);
    const ranges = [{ from: 0n, to: binomial(job.rows.length - 1, rank - 2) }];
    const cpu = new CpuJob(facetWork, job, session);
    const meter = progressMeter(session, ranges, 0n);
    const arrived = ({ text }: FacetPiece): number => text.length;
    for await (const piece of scanRanks(session, {
      ranges,
      skip: 0,
      cpu,
      task: (walk) => walk,
      arrived,
      signal: session.options.signal,
    })) {
      this.count += piece.count;
      this.determinants += piece.determinants;
      session.report(() => meter(piece.reached));
      if (piece.text) yield piece.text;
    }
    session.options.signal?.throwIfAborted();
  }
}

function facetsIn(text: string): Facet[] {
  return text
    .split('\n')
    .slice(0, -1)
    .map((line) => {
      const normal = line.split(' ');
      return { normal, offset: normal.pop()! };
    });
}

/** Streams each facet once, as normal · x ≤ offset. Those of a flat zonotope hold together with its equations. */
export async function* zonotopeFacets(zonotope: Zonotope, options: Options = {}): AsyncGenerator<Facet> {
  for await (const text of (await FacetScan.open(readZonotope(zonotope), options, true)).pieces())
    yield* facetsIn(text);
}

/** The equations normal · x = offset of a flat zonotope's span. */
export async function zonotopeEquations(zonotope: Zonotope): Promise<Facet[]> {
  return facetsIn((await FacetScan.open(readZonotope(zonotope), { backend: 'cpu' }, false)).equations);
}

/** The exact volume, as an integer or a fraction. */
export async function zonotopeVolume(zonotope: Zonotope, options: Options = {}): Promise<string> {
  const scan = await FacetScan.open(readZonotope(zonotope), options, false);
  for (const pieces = scan.pieces(); !(await pieces.next()).done;);
  return scan.volume;
}
