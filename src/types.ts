// The public types: problems, arrangements, options and results.
/** A JavaScript number means the shortest decimal that prints it. A string is a decimal or a fraction `p/q`. */
export type Numeric = number | bigint | string;
export type NumericVector = ArrayLike<Numeric>;
export type NumericMatrix = readonly NumericVector[];

/** How many items are selected: a number, or `[least, most]`. */
export type Cardinality = number | readonly [number, number];

interface LinearPart {
  linear?: NumericVector;
  constant?: Numeric;
}

/** With y_j = factors[j]·x + shifts[j]: Σ weights[j] y_j², or yᵀ form y. */
export interface QuadraticObjective extends LinearPart {
  type: 'quadratic';
  factors: NumericMatrix;
  weights?: NumericVector;
  form?: NumericMatrix;
  shifts?: NumericVector;
}

/** (a·x + shifts[0]) (b·x + shifts[1]) */
export interface ProductObjective extends LinearPart {
  type: 'product';
  a: NumericVector;
  b: NumericVector;
  shifts?: NumericVector;
}

/** Σ weight (factor·x + shift)^degree */
export interface PolynomialObjective extends LinearPart {
  type: 'polynomial';
  terms: readonly { weight?: Numeric; factor: NumericVector; degree: number; shift?: Numeric }[];
}

/** xᵀ q x */
export interface MatrixObjective<Q = NumericMatrix> extends LinearPart {
  type: 'matrix';
  q: Q;
}

/** A square matrix by its entries, each `[row, column, value]`. Repeats add up. */
export interface SparseMatrix {
  size: number;
  entries: readonly (readonly [number, number, Numeric])[];
}

export type SimpleObjective = QuadraticObjective | ProductObjective | PolynomialObjective | MatrixObjective;

export interface RatioObjective {
  type: 'ratio';
  numerator: SimpleObjective;
  denominator: SimpleObjective;
}

export type Statistic = 'covariance' | 'correlation' | 'r2' | 'lts';

export interface StatisticObjective {
  type: Statistic;
  a: NumericVector;
  b: NumericVector;
}

/** Least trimmed squares or the highest R², with a row of predictors for each entry of b. A constant is always fitted. */
export interface RegressionObjective {
  type: 'lts' | 'r2';
  a: NumericMatrix;
  b: NumericVector;
}

/** The fewest rows to leave out so that the slope of b on a takes the opposite sign. `selected` are the rows kept. */
export interface FragilityObjective {
  type: 'fragility';
  a: NumericVector;
  b: NumericVector;
  /** A row of controls for each entry. The slope is then a's coefficient in the fit of b on a, these and a constant. */
  controls?: NumericMatrix;
}

/** The least sum of squared distances to the means of two clusters: the selected rows, and the rest. */
export interface TwoMeansObjective {
  type: 'two-means';
  points: NumericMatrix;
  /** Divide each column's squared distances by its variance, the mean of its squared deviations. */
  scale?: boolean;
}

interface Common {
  sense?: 'max' | 'min';
  domain?: 'binary' | 'spin';
  k?: Cardinality;
  groups?: readonly { items: ArrayLike<number>; k: Cardinality }[];
  equalities?: readonly { row: NumericVector; value: Numeric }[];
  inequalities?: readonly { row: NumericVector; least?: Numeric; most?: Numeric }[];
  meta?: unknown;
}

/** The types that choose a point take no constraints. */
type Unconstrained = Pick<Common, 'sense' | 'meta'> & { [Key in Exclude<keyof Common, 'sense' | 'meta'>]?: never };

/** The weight of the i with normals[i]·y + offsets[i] > 0, over the points y that lie on no hyperplane. */
export interface HalfspacesProblem extends Unconstrained {
  type: 'halfspaces';
  normals: NumericMatrix;
  offsets?: NumericVector;
  weights?: NumericVector;
}

/** The least weight of rows misclassified by "class 1 when w·p + b > 0". The witness is [w…, b]. */
export interface ClassifyProblem extends Unconstrained {
  type: 'classify';
  points: NumericMatrix;
  /** 0 or 1 for each row; or −1 and 1, or false and true. */
  classes: ArrayLike<Numeric | boolean>;
  weights?: NumericVector;
}

/** Tukey depth: the fewest rows p with w·p ≥ w·at, over directions w. Without `at`, that of every row. */
export interface DepthProblem extends Unconstrained {
  type: 'depth';
  points: NumericMatrix;
  at?: NumericVector;
}

export type Problem =
  | ((
      | SimpleObjective
      | RatioObjective
      | StatisticObjective
      | RegressionObjective
      | FragilityObjective
      | TwoMeansObjective
    ) &
      Common)
  | HalfspacesProblem
  | ClassifyProblem
  | DepthProblem;

/** A `matrix` problem that is given by its entries. Files of over 6,000 items are read as these. */
export type SparseProblem = MatrixObjective<SparseMatrix> & Common;

/** What it takes, besides `columns`, to apply an answer to another table. */
export interface TableTerms {
  type: Problem['type'];
  /** For a fit: the column that it predicts. */
  response?: string;
  /** For `classify`: what the table calls classes 0 and 1. */
  classes?: [string, string];
  /** Set if a column is named by a number, so that its header could pass for data. */
  header?: boolean;
  /** The columns of categories, with all their values. An indicator is named `COLUMN=VALUE`. */
  categories?: { column: string; values: string[] }[];
}

/** A problem, and how its items are known in the file. */
export interface ProblemFile {
  problem: Problem;
  /** For each item, its number in the file, where that differs from its place. */
  numbers?: number[];
  labels?: unknown[];
  /** The rows of a table that were skipped for a missing cell. */
  skipped?: number[];
  /** For a table: the names of the predictors, coordinates or factors. */
  columns?: string[];
  table?: TableTerms;
  /** What the reader left out or assumed. */
  notices?: string[];
}

/** Hyperplane i is normals[i]·y + offsets[i] = 0. */
export interface Arrangement {
  normals: NumericMatrix;
  offsets?: NumericVector;
  meta?: unknown;
}

/** normal · x ≤ offset, or for an equation, normal · x = offset. The numbers are exact. */
export interface Facet {
  normal: string[];
  offset: string;
}

/** `center` plus the sum of the segments [−g, g]. */
export interface Zonotope {
  generators: NumericMatrix;
  center?: NumericVector;
  meta?: unknown;
}

export type Backend = 'gpu' | 'cpu';

export interface Progress {
  seconds: number;
  /** From 0 to 1, where the work is known beforehand. */
  fraction?: number;
  etaSeconds?: number;
  chambers?: number;
  /** The best value so far, a proved bound on the optimum, and their relative distance. */
  best?: number;
  bound?: number;
  gap?: number;
}

/** The caller's `GPUDevice`, typed so that a project without WebGPU's declarations still compiles. */
export type Device = typeof globalThis extends { GPUDevice: { prototype: infer D } } ? D : object;

export interface Options {
  backend?: Backend | 'auto';
  threads?: number;
  /** Run the kernels on this device. It is never destroyed. */
  device?: Device;
  /** An index or part of a name from `adapters()`. */
  adapter?: string | number;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Receives what would otherwise go to `console.warn`. */
  onWarning?: (message: string) => void;
  /** Do one part of the job; `merge` joins the parts. */
  shard?: { index: number; count: number };
  /** A file that progress is saved to and resumed from. Node only. */
  checkpoint?: string;
  /** Told when the checkpoint holds progress, which the job goes on from. */
  onResume?: (path: string) => void;
  /** Refuse an enumeration or a count that is estimated to take longer than this. */
  maxEstimatedSeconds?: number;
}

export type CountMethod = 'enumerate' | 'orbits';

export interface ChamberOptions extends Options {
  /** How a count or a polynomial is found. `auto` takes the faster method, and `prune` counts as `auto`. */
  method?: 'auto' | CountMethod | 'prune';
  witness?: boolean;
  /** For `surveyChambers`: add the characteristic polynomial and the number of bounded chambers. */
  polynomial?: boolean;
}

/** A box that the search examined. Any part of it that no later box covers was proved to hold nothing better. */
export interface FeatureBox {
  low: number[];
  high: number[];
  /** Marks the last box of a search, which is just its best point. */
  best?: boolean;
}

export interface SolveOptions extends Options {
  method?: 'auto' | 'enumerate' | 'prune';
  /** In seconds. */
  timeLimit?: number;
  /** Stop once |bound − value| ≤ gap · |value|. */
  gap?: number;
  /** Overrides the problem's `k`. A percentage is that share of the items, rounded down. */
  k?: Cardinality | 'all' | `${number}%`;
  allOptima?: boolean;
  localOptima?: boolean;
  /** The longest list of optima or local optima. */
  limit?: number;
  /** The rank at which to approximate a `matrix`. */
  rank?: number;
  /** Receives examined boxes, in the search's own scaled coordinates, for drawing. */
  onRegions?: (regions: FeatureBox[]) => void;
}

/**
 * `seconds` is the job's time. The other keys are counters for profiling, and times in seconds:
 * - Pruning: `searches`, `regions`, `cells`, `handed` from cells to regions, `itemTests`, `exactEvaluations` and `work`.
 * - A quadratic of any rank: `treeNodes`.
 * - Enumeration: `vertices`, `signTests`, `exactTests` and `faces`.
 * - A count by orbits: `flats`, `planes`, `passes`, `work`, and the threads' `moveSeconds` and `planeSeconds`.
 * - A GPU: `batches`, `subsets`, `gpuRegions`, `gpuSignTests`, `bytesRead` and `widestDispatch`; `leftF32` and `passedUp`,
 *   for the signs that f32 and the device could not settle; and `kernelSeconds`, `readbackSeconds`, `hostSeconds` and
 *   `allocationSeconds`.
 */
export type Stats = Record<string, number>;

export interface ShardTag {
  index: number;
  count: number;
  /** A hash of the input and of how it was divided. */
  job: string;
  /** For a solve, a hash of the input alone. It is also the `job` of a part that was stopped before the division. */
  input?: string;
}

interface Provenance {
  backend: Backend;
  adapter?: string;
  stats: Stats;
}

export interface Solution {
  value: number;
  exact: string;
  selected: number[];
}

export type Status = 'optimal' | 'bounded' | 'infeasible' | 'unknown';

export interface SolveResult extends Partial<Solution>, Provenance {
  status: Status;
  /** Why the problem is infeasible, where counting shows it. */
  reason?: string;
  /** No feasible point is better than this. */
  bound?: number;
  /** The same bound, in the form of `exact`. */
  exactBound?: string;
  method?: 'enumerate' | 'prune' | 'dense' | 'tabu';
  byK?: (Partial<Solution> & { k: number; status: Status; bound?: number })[];
  optima?: number[][];
  optimaTruncated?: boolean;
  localOptima?: Solution[];
  localOptimaTruncated?: boolean;
  /** The rank at which a `matrix` was solved, and whether that reproduced it exactly. */
  factorisation?: { rank: number; exact: boolean };
  /** For a `quadratic`: each yⱼ at the selection. */
  features?: number[];
  /**
   * For the types that choose a point: that point, in exact decimals. For `lts` and `r2` with rows of predictors: the
   * slopes and then the intercept of the selected rows' fit, as exact fractions. `inFileTerms` adds it to every fit that
   * keeps k rows of a table.
   */
  witness?: string[];
  /** For `depth` without `at`: each row's; null for one that was skipped, or not reached before a stop. */
  depths?: (number | null)[];
  /** For `two-means`: the selected cluster, then the other. */
  clusters?: { size: number; centre: number[]; exactCentre: string[] }[];
  /** For `two-means` with `scale`: each column's variance, exactly. */
  variances?: string[];
  /** For `fragility`: the slope on all rows, and on those kept. */
  slopes?: { before: number; after: number };
  /** From `inFileTerms`, for a fit: its line, the rows that it leaves out, and those skipped for a missing cell. */
  line?: { slope: number; intercept: number };
  leftOut?: number[];
  skipped?: number[];
  /** From `inFileTerms`, for `lts` on a table: the largest size of a kept row's residual, exactly. */
  largestResidual?: string;
  /** From `inFileTerms`, for a table: the names that `witness`, the centres or `features` refer to, and their terms. */
  columns?: string[];
  table?: TableTerms;
  /** The selected items' names, when the file gave them names. */
  labels?: unknown[];
  shard?: ShardTag & { sense: 'max' | 'min'; ownBound?: string };
}

/** What `solve` returns: a `SolveResult` whose `status` says whether it has a solution. */
export type Solved = SolveResult &
  (
    | ({ status: 'optimal' } & Solution & { bound: number })
    | ({ status: 'bounded' } & Solution)
    | { status: 'infeasible' }
    | { status: 'unknown' }
  );

/** Points or a line in a `Figure`. A `tone` is a role, for which the drawing chooses a colour. */
export type Series = { label: string; tone: 'main' | 'other' | 'muted' | 'mark' } & (
  | {
      shape: 'dots' | 'rings' | 'crosses' | 'curve';
      x: number[];
      y: number[];
      /** How strong the colour is, from 0 to 1. */
      strength?: number;
      /** Set for outliers, which may lie beyond the axes so that the other points can be seen. */
      isAside?: boolean;
    }
  | { shape: 'line'; through: [number, number]; along: [number, number] }
);

export interface FigureAxis {
  title: string;
  /** For an axis of categories, which stand at 0, 1, and so on. */
  labels?: string[];
  /** Whether only whole numbers make sense on it. */
  isWhole?: boolean;
}

/** What a plot of an answer shows, as plain data. */
export interface Figure {
  title: string;
  across: FigureAxis;
  up: FigureAxis;
  series: Series[];
  /** Set if the axes are the problem's two columns, to each item's place. */
  points?: { x: number[]; y: number[] };
}

export interface Chamber {
  /** One of `+`, `-` or `0` for each hyperplane. */
  signs: string;
  /** An exact interior point. */
  witness?: string[];
}

export interface ChamberBatch {
  count: number;
  /** Chamber c is on the positive side of hyperplane i if bit i % 32 of signs[c · words + ⌊i / 32⌋] is set. */
  signs: Uint32Array;
  words: number;
}

/** A whole number; past 2^53, a string of its digits. */
export type Whole = number | string;

export interface Invariants {
  /** The characteristic polynomial's d + 1 coefficients, from t^d down. */
  polynomial: Whole[];
  /** The chambers that are bounded within the span of the normals. */
  bounded: Whole;
}

/** What a shard that was counted by orbits has for `merge`, in place of a count. */
export interface Residues {
  hyperplanes: number;
  rank: number;
  dimension: number;
  affine: boolean;
  /** Whether the polynomial was asked for. */
  polynomial: boolean;
  /** The shard's part of each Whitney number, modulo each of several primes. */
  whitney: number[][];
}

export interface ChamberResult extends Provenance, Partial<Invariants> {
  /** A shard that was counted by orbits has `residues` instead. */
  count: number;
  /** The count's digits, if it is past 2^53. */
  exactCount?: string;
  /** How a count was found. */
  method?: CountMethod;
  /** With `orbits`: the order of the group of symmetries that was used, as it permutes the distinct hyperplanes. */
  symmetries?: string;
  residues?: Residues;
  chambers?: Chamber[];
  vertices?: ZonotopeVertex[];
  shard?: ShardTag;
}

export interface ZonotopeVertex {
  signs: string;
  /** Σ signs[i] · generators[i], exactly. */
  vertex: string[];
}

export interface AdapterInfo {
  name: string;
  software: boolean;
}
