// When each strategy of a search starts. These numbers change how long a search takes, and never whether its answer is
// true. They share one object so that tests can start every strategy at once, on problems that are small enough to
// check by exhaustive search. Work is counted in units of very roughly a nanosecond.
export const SCHEDULE = {
  /** A search this short goes for the proof, whatever gap is allowed. */
  strictWork: 1e7,
  /** A task's budget grows with the work done, from this many passes over the items up to `mostTaskWork`. */
  leastTaskPasses: 4,
  mostTaskWork: 2.5e7,
  /** After this much work and this many passes, a problem with enough convex features turns to cells. */
  sweepWork: 5e5,
  sweepPasses: 12,
  leastSweptRank: 4,
  /** After this much work, a sweep spends this share of its work on probes, which lower its bound. */
  probeWork: 3e8,
  probeShare: 1 / 32,
  /** A sweep's rival gets this much work at first, and later this share of the sweep's. */
  rivalWork: 4e6,
  rivalShare: 1 / 64,
  /** After this share of the time limit, the search turns from the proof to lowering its bound. */
  closingTime: 0.8,
  /** After this much work and this many passes, a search has stalled: it walks for better points and uses the lattice. */
  stallWork: 3e6,
  stallPasses: 300,
  /** The first budget for a cell of halfspaces whose search cannot pause. */
  firstCellEffort: 1e9,
};
