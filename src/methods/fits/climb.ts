// Looks for good subsets by concentration steps, as in Rousseeuw and Van Driessen's FAST-LTS: fit a subset, take the rows
// that suit the fit best, and repeat. It proves nothing, and whatever it finds is valued exactly.
import type { Findings } from './findings.js';
import { Factor, formAt, residualOf, type Products } from './least-squares.js';
import type { RowList } from './row-list.js';
import type { Table } from './table.js';

/** A subset's fits. `loss` is RSS(u | X), over RSS(w | W) if there is a reference. */
interface Fit {
  residual: number[];
  reference: number[];
  loss: number;
}

/** A subset of a list's units, with its fit. */
interface Summit {
  fit: Fit;
  weights: Float64Array;
}

/** Sums of squares under this are rounding. */
const NOISE = 2 ** -44;
/** A loss must fall by this share to be worth an exact evaluation. */
const LEAST_GAIN = 2 ** -30;
const MOST_STEPS = 60;
/** Random starts come in batches. Each takes a few steps, on a sample if the table is long, and the best goes on. */
const STARTS = 16;
const TRIAL_STEPS = 3;
const SAMPLE_ROWS = { least: 300, perSide: 25 };

export function fitOf({ shape, heap }: RowList, products: Products): Fit {
  const { sides, shared, width } = shape;
  const factor = new Factor(products, sides - 1);
  const residual = residualOf(products, factor, sides - 1, sides - 1);
  const reference = shared > 0 ? residualOf(products, factor, width - 1, shared) : [];
  const variation = shared > 0 ? Math.max(formAt(products, reference), NOISE / 2) : 1;
  heap.work += 500 + width ** 3 / 2;
  return { residual, reference, loss: Math.max(formAt(products, residual), NOISE) / variation };
}

/** Takes steps from a fit while they lower the loss. */
function concentrate(list: RowList, start: Fit, need: number, mostSteps: number): Summit {
  const { heap } = list;
  const floor = heap.top;
  const productsWith = list.runningProducts();
  const { top } = heap;
  let summit: Summit | undefined;
  for (let step = 0; step < mostSteps; step++) {
    const { residual, reference, loss } = summit?.fit ?? start;
    const residualsAt = list.combination(residual);
    const scoresAt = list.scores(residualsAt, list.combination(reference), Math.min(loss, 2));
    const chosenAt = list.lowest(scoresAt, list.valueAtPlace(scoresAt, need), need);
    const fit = fitOf(list, productsWith(chosenAt));
    heap.top = top;
    if (summit && !(fit.loss < summit.fit.loss)) break;
    summit = { fit, weights: heap.entries.slice(chosenAt, chosenAt + list.size) };
  }
  heap.top = floor;
  return summit!;
}

export class Climber {
  /** The best subset that this climber has seen, whether or not it was wanted. */
  private highest?: Summit;

  /** `whole` lists all rows of the table. */
  constructor(
    private readonly findings: Findings,
    private readonly table: Table,
    private readonly whole: RowList,
  ) {}

  /** Tries the kept units of a list with the chosen ones, and climbs from there. Returns whether it found a wanted subset. */
  fromChoice(list: RowList, chosenAt: number): boolean {
    const fit = fitOf(list, list.productsWith(chosenAt));
    if (this.from(fit)) return true;
    return (
      this.seemsWanted(fit) && this.findings.offer(list.subsetWith(chosenAt, this.findings.regression.counts.length))
    );
  }

  /** Climbs from random starts, and from random parts of the best subset, until the heap has counted this much work. */
  wander(random: () => number, until: number, incumbent?: Int32Array): void {
    const { whole, findings } = this;
    const { heap } = whole;
    if (incumbent) {
      const weightsAt = whole.zeros();
      whole.numbers.forEach((row, i) => (heap.entries[weightsAt + i] = incumbent[row]));
      this.from(fitTo(whole, weightsAt));
    }
    do {
      const before = heap.work;
      this.from(this.bestStart(random));
      // The two kinds of start get equal work.
      const end = Math.min(until, 2 * heap.work - before);
      while (heap.work < end && this.highest && !findings.isOver) {
        // Sizes are spread evenly on a log scale, from the fewest rows that have a fit up to the whole subset.
        const doublings = Math.floor(random() * (32 - Math.clz32(this.need / whole.shape.sides)));
        const highestAt = heap.copy(this.highest.weights);
        const start = fitTo(whole, draw(whole, highestAt, whole.shape.sides << doublings, random));
        heap.top = highestAt;
        this.from(start);
      }
    } while (heap.work < until && !findings.isOver && this.need <= whole.units);
  }

  private get need(): number {
    return this.findings.levelIn(this.table).need;
  }

  private seemsWanted({ loss }: Fit): boolean {
    const { squares, ratio } = this.findings.levelIn(this.table);
    return loss < (squares + ratio) * (1 - LEAST_GAIN) || loss === NOISE;
  }

  /** For fragility each success raises the size that is needed, so the climb goes on from there. */
  private from(start: Fit): boolean {
    const { whole, findings } = this;
    const { heap } = whole;
    const { need } = this;
    heap.work += 100;
    if (need > whole.units) return false;
    const summit = concentrate(whole, start, need, MOST_STEPS);
    if (!this.highest || summit.fit.loss < this.highest.fit.loss) this.highest = summit;
    if (!this.seemsWanted(summit.fit)) return false;
    const weightsAt = heap.copy(summit.weights);
    const hasFound = findings.offer(whole.subsetWith(weightsAt, findings.regression.counts.length));
    heap.top = weightsAt;
    if (hasFound && this.need > need) this.highest = { ...summit, fit: { ...summit.fit, loss: Infinity } };
    return hasFound;
  }

  private bestStart(random: () => number): Fit {
    const { whole } = this;
    const { heap, shape } = whole;
    const { top } = heap;
    const sampled = Math.max(SAMPLE_ROWS.least, SAMPLE_ROWS.perSide * shape.sides);
    const isLong = whole.size > 2 * sampled;
    const list = isLong
      ? whole.narrowed({ leastAt: whole.zeros(), mostAt: draw(whole, whole.countsAt, sampled, random) })
      : whole;
    const need = Math.min(list.units, Math.max(shape.sides + 1, Math.ceil((this.need * list.units) / whole.units)));
    let best: Fit | undefined;
    for (let start = 0; start < STARTS; start++) {
      const { fit } = concentrate(list, fitTo(list, draw(list, list.countsAt, shape.sides, random)), need, TRIAL_STEPS);
      if (!best || fit.loss < best.loss) best = fit;
    }
    heap.top = top;
    return best!;
  }
}

/** A new column with this many random units out of a column's. */
function draw({ heap, size }: RowList, countsAt: number, wanted: number, random: () => number): number {
  const at = heap.take(size);
  heap.loops.draw(at, countsAt, size, heap.loops.sumOf(countsAt, size), wanted, random() * 2 ** 31);
  heap.work += 4 * size;
  return at;
}

/** The fit to the units in the last column of the heap, which it frees. */
function fitTo(list: RowList, weightsAt: number): Fit {
  const fit = fitOf(list, list.runningProducts()(weightsAt));
  list.heap.top = weightsAt;
  return fit;
}
