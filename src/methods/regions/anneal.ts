// Simulated annealing, which looks for a better point and proves nothing.
import { seededRandom } from '../../exact/random.js';
import { evaluate, groupIndices, groupStart, groupTotals, type Model, type Point } from '../../model/model.js';
import { heightAt, ScaledModel } from '../../model/scaled.js';

/** The first temperature is the typical loss of a move, halved a random number of times up to this. */
const STARTING_OCTAVES = 10;
/** The temperature is halved this often in the course of a walk. */
const COOLING_OCTAVES = 12;
const SAMPLED_MOVES = 32;

/** A point near `start`, by random flips and swaps that may lose less and less. Moves that lose nothing cross the plateaus of integer data. */
export function anneal(model: Model, start: Int32Array, work: number, seed: number): Point | undefined {
  const scaled = ScaledModel.of(model);
  const { rank } = scaled;
  const columns = scaled.columns.map(({ offset, coefficients, range }, j) => ({
    entries: scaled.entries(j),
    offset,
    coefficients,
    range,
  }));
  const { groups, counts: capacity } = model;
  const counts = start.slice();
  const groupOf = groupIndices(model);
  const totals = groupTotals(model, start);
  const random = seededRandom(seed);
  // One entry for each unit that is taken, so that sparse selections are sampled as well as dense ones.
  const taken: number[] = [];
  counts.forEach((count, i) => {
    for (let unit = 0; unit < count; unit++) taken.push(i);
  });
  const sums = Float64Array.from(columns, ({ entries, offset }) => taken.reduce((sum, i) => sum + entries[i], offset));
  const moved = sums.slice();
  const valueAfter = (dropped: number, added: number): number => {
    let value = 0;
    for (let j = 0; j <= rank; j++) {
      const { entries, coefficients, range } = columns[j];
      const y = sums[j] - (dropped < 0 ? 0 : entries[dropped]) + (added < 0 ? 0 : entries[added]);
      moved[j] = y;
      if (range && (y < range[0] || y > range[1])) return -Infinity;
      value += heightAt(coefficients, y);
    }
    return value;
  };

  const steps = work / (40 + 12 * rank);
  const cooling = 2 ** (-COOLING_OCTAVES / steps);
  let value = valueAfter(-1, -1);
  let highest = value;
  let heat = 0;
  let sampled = 0;
  let best: Int32Array | undefined;
  for (let step = 0; step < steps; step++, heat *= cooling) {
    const kind = random();
    const place = Math.floor(random() * taken.length);
    const dropped = kind < 0.1 || taken.length === 0 ? -1 : taken[place];
    const g = groupOf[dropped < 0 ? Math.floor(random() * counts.length) : dropped];
    const first = groupStart(groups, g);
    const added = kind > 0.9 && dropped >= 0 ? -1 : first + Math.floor(random() * (groups[g].end - first));
    const total = totals[g] + Number(added >= 0) - Number(dropped >= 0);
    if (total < groups[g].least || total > groups[g].most || (added >= 0 && counts[added] === capacity[added]))
      continue;
    const loss = value - valueAfter(dropped, added);
    if (sampled < SAMPLED_MOVES && loss < Infinity) {
      heat += Math.abs(loss) / SAMPLED_MOVES;
      sampled++;
      if (sampled === SAMPLED_MOVES) heat *= 2 ** (-STARTING_OCTAVES * random());
      continue;
    }
    if (loss > 16 * heat || (loss > 0 && loss > -heat * Math.log(random()))) continue;
    if (loss > 0 && value > highest) {
      best = counts.slice();
      highest = value;
    }
    if (dropped >= 0) {
      counts[dropped]--;
      taken[place] = taken.at(-1)!;
      taken.pop();
    }
    if (added >= 0) {
      counts[added]++;
      taken.push(added);
    }
    totals[g] = total;
    value = valueAfter(dropped, added);
    sums.set(moved);
  }
  if (value > highest) best = counts;
  const exact = best && evaluate(model, best);
  return exact === undefined ? undefined : { value: exact, counts: best! };
}
