// Finds the deepest chamber by weighing every chamber.
import { scanChambers } from '../../arrangement/chambers/enumerate.js';
import { checkDuration } from '../../arrangement/estimate.js';
import { smallCoordinatesStep } from '../../arrangement/normals.js';
import { reduceStep, wordCount } from '../../arrangement/reduce.js';
import { binomial } from '../../arrangement/subsets.js';
import { runStep } from '../../backends/cpu/step.js';
import { rangesFrom, shardRanges } from '../../backends/ranks.js';
import { progressMeter } from '../../backends/scheduler.js';
import { allOnes, rowAt, weightedSum } from '../../exact/int-vector.js';
import type { Halfspaces } from '../../model/halfspaces.js';
import { packPoint, unpackPoint, type PackedPoint } from '../../model/packing.js';
import type { SearchRequest, SearchResult } from '../../model/search-request.js';
import { climb } from './climb.js';
import { Faces } from './faces.js';

interface State {
  rank: string;
  skip: number;
  best?: PackedPoint;
}

/** The weight of every subset of each eight rows, so that one look-up serves a byte of a sign vector. */
function byteWeights({ weights, size }: Faces): Float64Array {
  const table = new Float64Array(4 * wordCount(size) * 256);
  for (let at = 0; at < table.length; at++) {
    const byte = at & 255;
    if (byte > 0) table[at] = table[at & (at - 1)] + (weights[8 * (at >> 8) + 31 - Math.clz32(byte & -byte)] ?? 0);
  }
  return table;
}

/** Lists every chamber, and keeps the first of the heaviest. */
export async function weighChambers(model: Halfspaces, search: SearchRequest): Promise<SearchResult> {
  const { session, overdue, shard = { index: 0, count: 1 } } = search;
  const faces = Faces.of(model);
  const { size, width, allowance } = faces;
  const saved = search.saved as State | undefined;
  let rank = BigInt(saved?.rank ?? 0);
  let skip = saved?.skip ?? 0;
  let best = unpackPoint(saved?.best) ?? climb(faces, 1);
  const state = (): State => ({ rank: `${rank}`, skip, best: packPoint(best) });
  const bound = weightedSum(model.weights, allOnes(size));
  const normals = Array.from({ length: size }, (_, i) => rowAt(model.columns, i));
  const arrangement = await runStep(session, overdue, reduceStep, { rows: normals, dimension: width, affine: false });
  const rows = arrangement && (await runStep(session, overdue, smallCoordinatesStep, arrangement.rows));
  if (!rows) return { best, open: bound, points: [] };
  if (session.options.timeLimit === undefined) await checkDuration(session, rows);
  const ranges = shardRanges(binomial(rows.length - 1, width - 1), shard.index, shard.count);
  const table = byteWeights(faces);
  const span = 4 * wordCount(size);

  const meter = progressMeter(session, ranges, rank);
  for await (const piece of scanChambers(
    session,
    { arrangement, rows, detail: 'signs' },
    rangesFrom(ranges, rank),
    skip,
    search.signal,
  )) {
    const bytes = new Uint8Array(piece.signs!.buffer, piece.signs!.byteOffset, piece.signs!.byteLength);
    for (let start = 0, scaledCutoff = faces.below(best.value + 1n); start < bytes.length; start += span) {
      let weight = allowance;
      for (let b = 0; b < span; b++) weight += table[256 * b + bytes[start + b]];
      if (weight < scaledCutoff) continue;
      const counts = Int32Array.from({ length: size }, (_, i) => (bytes[start + (i >> 3)] >> (i & 7)) & 1);
      const value = weightedSum(model.weights, counts);
      if (value > best.value) {
        best = { value, counts };
        scaledCutoff = faces.below(value + 1n);
      }
    }
    rank = piece.reached;
    skip = piece.skip ?? 0;
    if (search.update(best.value, bound, meter(rank))) break;
    await search.save(state, false);
  }
  await search.save(state, true);
  const open = rangesFrom(ranges, rank).length > 0 && bound > best.value ? bound : undefined;
  return { best, open, points: [], division: search.shard && { basis: 'chambers', bound } };
}
