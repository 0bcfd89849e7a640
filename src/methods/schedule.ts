// When each strategy of a search starts. These numbers change how long a search takes, and never whether its answer is
// true. They share one object so that tests can start every strategy at once, on problems that are small enough to
// check by exhaustive search. Work is counted in units of very roughly a nanosecond.
export const SCHEDULE = {
  /** A search this short goes for the proof, whatever gap is allowed. */
  strictWork: 1e7,
  /** A task's budget grows with the work done, from this many passes over the items up to `mostTaskWork`. */
  leastTaskPasses: 4,
  mostTaskWork: 2.5e7,
  /** A model gets a grid of about one point for this many items, if that has at least this many steps to each side. */
  itemsPerGridPoint: 64,
  leastGridSteps: 5,
  /** A region is first searched on that grid if it has at least this many undecided items for each point. */
  leastItemsPerGridPoint: 24,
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
  /** A cell of halfspaces is tested for a tie after every this many halvings that decide no row. */
  stalledHalvings: 2,
  /** A row seems tied with others if it strays from their span by less than this share, on the cell's scale. */
  nearTie: 2 ** -8,
  /** A cell is solved by itself once each side was halved this often in vain, or sooner if its rows are nearly tied. */
  stuckCycles: 3,
  nearTieCycles: 1,
  /** Up to this many rows are solved by slices, whose work grows exponentially with their number. */
  slicedRows: 16,
  /** A task spends this much work on the smaller problem of one tie, and then leaves it to the host. */
  flatWork: 3e7,
  /** The host searches it in turns of this much work for each thread. */
  hardTurnWork: 2e8,
  /** How much a task remembers of those problems, and the host passes on to all tasks. Each counts 200, plus its rows. */
  taskMemory: 2 ** 24,
  sharedMemory: 2 ** 17,
  /** A search over fits first climbs for this many passes, and later for this share of its work. */
  firstClimbPasses: 200,
  climbingShare: 1 / 24,
  /** A cell of fits is reviewed if it seems to need this many cells to close. With this few rows left it is branched. */
  reviewedCells: 1000,
  branchedRows: 4,
  /** So is one with this many, if its centre ties with the level. */
  tiedRows: 14,
  /** A short table is also searched by rows, once its cells have had this many times the least work that that needs. */
  rowsPatience: 1 / 2,
  /** Rows are thin if some column keeps less than this share of its variation on them. There are this many subtables. */
  thinRows: 2 ** -14,
  mostSubtables: 1024,
  /** Where either search of a quadratic may be the quicker, each gets a trial of this much work. */
  trialWork: 1e9,
  /** A quadratic of any rank with at most this many selections has them all tried. */
  fewSelections: 2 ** 16,
  /** Up to this many are all tried if the sphere decoder does not end first. */
  mostSelections: 2e9,
  /** One of at most this many items is always searched to its end, and shards do not divide it. */
  smallQuadratic: 40,
  /** A tree of n spins is walked if it seems to have at most this many times n³ nodes. A larger one is split. */
  treeNodes: 2,
  /** With no time limit, the search of a larger quadratic ends after this much work, or this much if it seems hopeless. */
  patience: 3e10,
  leastPatience: 3e9,
};
