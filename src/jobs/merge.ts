// Joins the results of the shards of a job, once it has checked that they are all there and belong together.
import { addResidues, moduliFor } from '../arrangement/orbits/whitney.js';
import { InputError } from '../errors.js';
import { Rational } from '../exact/rational.js';
import { readChoice, readObject } from '../input/fields.js';
import { readInteger, readList, readNumber } from '../input/numbers.js';
import { LIMITS } from '../limits.js';
import { requireWithinBound } from '../model/outcome.js';
import type { ChamberResult, Residues, ShardTag, Solved, SolveResult, Stats, Whole } from '../types.js';
import { boundAsNumber, countFields, fieldsFromResidues, withoutUndefined } from './report.js';

type Part = (SolveResult | ChamberResult) & { shard: ShardTag };

const SHOWN_MISSING = 20;

function readResidues(value: unknown, name: string): Residues {
  const fields = readObject(value, name);
  const dimension = readInteger(fields.dimension, `${name}.dimension`, 0, LIMITS.dimension);
  const rank = readInteger(fields.rank, `${name}.rank`, 0, dimension + 1);
  const hyperplanes = readInteger(fields.hyperplanes, `${name}.hyperplanes`, rank);
  const shape = { hyperplanes, rank, dimension, affine: fields.affine === true };
  const moduli = moduliFor(shape);
  const whitney = Array.from(readList(fields.whitney, `${name}.whitney`), (list) =>
    Array.from(readList(list, `${name}.whitney`), (residue) =>
      readInteger(residue, `${name}: a residue`, 0, moduli[0]),
    ),
  );
  if (whitney.length !== rank || whitney.some(({ length }) => length !== moduli.length))
    throw new InputError(`${name}.whitney must be ${rank} lists of ${moduli.length} numbers`);
  return { ...shape, polynomial: fields.polynomial === true, whitney };
}

function requireOneMethod(parts: readonly Part[], names: readonly string[]): void {
  const byOrbits = parts.findIndex((part) => 'residues' in part);
  const other = parts.findIndex((part) => !('residues' in part || 'status' in part));
  if (byOrbits < 0 || other < 0) return;
  throw new InputError(
    `${names[byOrbits]} was counted by orbits and ${names[other]} by enumerate; ` +
      'the two methods divide a job differently, so run all parts with the same --method',
  );
}

function readPart(value: unknown, name: string): Part {
  const fields = { ...readObject(value, name) };
  if (fields.shard === undefined)
    throw new InputError(`${name} is not the result of a shard; run each part with --shard and --json`);
  const tag = readObject(fields.shard, `${name}: shard`);
  const count = readInteger(tag.count, `${name}: shard.count`, 1);
  const index = readInteger(tag.index, `${name}: shard.index`, 0, count - 1);
  if (typeof tag.job !== 'string') throw new InputError(`${name}: shard.job is missing`);
  const polynomial = fields.polynomial === undefined ? [] : readList(fields.polynomial, `${name}: polynomial`);
  if (![...Array.from(polynomial), fields.exactCount ?? fields.count ?? 0].every((value) => /^-?\d+$/.test(`${value}`)))
    throw new InputError(`${name} holds a damaged count`);
  if (fields.residues !== undefined) fields.residues = readResidues(fields.residues, `${name}: residues`);
  else if (tag.sense === undefined) readNumber(fields.count, `${name}: count`);
  else readChoice(fields.status, `${name}: status`, ['optimal', 'bounded', 'infeasible', 'unknown']);
  const listing = fields.chambers ?? fields.vertices;
  if (listing !== undefined && readList(listing, `${name}: the listing`, Infinity).length !== fields.count) {
    throw new InputError(`${name} does not hold as many chambers as its count says`);
  }
  for (const text of [fields.exact, fields.exactBound, tag.ownBound]) {
    if (text !== undefined && !/^-?\d+(\/[1-9]\d*)?$/.test(`${text}`))
      throw new InputError(`${name} holds a damaged exact value`);
  }
  return { ...fields, shard: { ...tag, index, count } } as Part;
}

/** The parts in order, once each is known to be there exactly once. */
function completeSet(values: readonly unknown[], names: readonly string[]): Part[] {
  if (values.length === 0) throw new InputError('there are no parts to merge');
  const parts = values.map((value, p) => readPart(value, names[p]));
  requireOneMethod(parts, names);
  // A part that was stopped before the division bounds the whole job, so it goes with any division of the same input.
  const isUndivided = ({ shard }: Part): boolean => shard.job === shard.input;
  const first = Math.max(
    0,
    parts.findIndex((part) => !isUndivided(part)),
  );
  const { job, input, count } = parts[first].shard;
  const owners = new Map<number, number>();
  parts.forEach(({ shard }, p) => {
    const belongs = shard.job === job || (isUndivided(parts[p]) && shard.input === input);
    if (!belongs || shard.count !== count) {
      throw new InputError(
        `${names[p]} is from another input, method or number of shards than ${names[first]}, ` +
          'or from a release that divides the job differently',
      );
    }
    if (owners.has(shard.index))
      throw new InputError(
        `shard ${shard.index}/${count} is repeated: ${names[owners.get(shard.index)!]} and ${names[p]}`,
      );
    owners.set(shard.index, p);
  });
  const missing: number[] = [];
  for (let index = 0; index < count && missing.length < SHOWN_MISSING; index++)
    if (!owners.has(index)) missing.push(index);
  if (missing.length > 0)
    throw new InputError(`${count - parts.length} of ${count} shards are missing: ${missing.join(', ')}`);
  return parts.sort((a, b) => a.shard.index - b.shard.index);
}

function provenance(parts: Part[]): Pick<SolveResult, 'backend' | 'adapter' | 'stats'> {
  const stats: Stats = {};
  for (const part of parts) {
    for (const [name, amount] of Object.entries(part.stats ?? {})) stats[name] = (stats[name] ?? 0) + Number(amount);
  }
  const adapters = [...new Set(parts.flatMap(({ adapter }) => adapter ?? []))];
  return adapters.length > 0 ? { backend: 'gpu', adapter: adapters.join(', '), stats } : { backend: 'cpu', stats };
}

function mergeResidues(parts: (ChamberResult & Part)[]): ChamberResult {
  const { whitney, ...shape } = parts[0].residues!;
  const moduli = moduliFor(shape);
  const sums = whitney.map(() => moduli.map(() => 0));
  const fitTogether = parts.every(
    ({ residues }) => JSON.stringify({ ...residues, whitney: undefined }) === JSON.stringify(shape),
  );
  if (fitTogether)
    for (const { residues } of parts) residues!.whitney.forEach((term, rank) => addResidues(sums[rank], term, moduli));
  const fields = fitTogether && fieldsFromResidues({ ...shape, whitney: sums });
  if (!fields) throw new InputError("the parts' residues fail their check by the spare modulus, so a part is damaged");
  return { ...fields, method: 'orbits', symmetries: parts[0].symmetries, ...provenance(parts) };
}

function mergeChambers(parts: (ChamberResult & Part)[]): ChamberResult {
  const kinds = parts.map(({ chambers, vertices, polynomial, residues }) =>
    chambers ? 'chambers' : vertices ? 'vertices' : polynomial || residues?.polynomial ? 'a polynomial' : 'a count',
  );
  if (new Set(kinds).size > 1)
    throw new InputError(`the parts hold different things: ${[...new Set(kinds)].join(' and ')}`);
  if (parts[0].residues) return mergeResidues(parts);
  const total = (field: (part: ChamberResult) => Whole): bigint =>
    parts.reduce((sum, part) => sum + BigInt(field(part)), 0n);
  return withoutUndefined({
    ...countFields(
      total((part) => part.exactCount ?? part.count),
      parts[0].polynomial?.map((_, power) => total((part) => part.polynomial![power] ?? 0)),
    ),
    chambers: parts[0].chambers && parts.flatMap((part) => part.chambers!),
    vertices: parts[0].vertices && parts.flatMap((part) => part.vertices!),
    method: parts[0].chambers || parts[0].vertices ? undefined : ('enumerate' as const),
    ...provenance(parts),
  });
}

function mergeSolutions(parts: (SolveResult & Part)[]): SolveResult {
  const { sense } = parts[0].shard!;
  const beats = (a: string, b: string): boolean =>
    Rational.parse(a).compare(Rational.parse(b)) === (sense === 'max' ? 1 : -1);
  const solved = parts.filter(({ exact }) => exact !== undefined);
  const best = solved.length > 0 ? solved.reduce((a, b) => (beats(b.exact!, a.exact!) ? b : a)) : undefined;
  // A part's `status` and `exactBound` speak of the whole job, so the best point of all parts must agree with each.
  const oriented = (text: string | undefined): Rational | undefined =>
    text === undefined ? undefined : Rational.parse(text).multiply(sense === 'max' ? 1n : -1n);
  for (const { status, exact, exactBound } of parts)
    requireWithinBound(oriented(best?.exact), oriented(status === 'optimal' ? exact : exactBound));
  // `ownBound` covers only what a stopped part left open. One that cannot beat the best point leaves nothing open.
  const bounds = parts
    .flatMap(({ shard }) => shard!.ownBound ?? [])
    .filter((bound) => !best || beats(bound, best.exact!));
  const exactBound = bounds.length > 0 ? bounds.reduce((a, b) => (beats(b, a) ? b : a)) : undefined;
  const { value, exact, selected, labels, witness, features, slopes, line, leftOut, skipped } = best ?? {};
  const { largestResidual, columns, table } = best ?? {};
  return withoutUndefined({
    status: exactBound ? (best ? 'bounded' : 'unknown') : best ? 'optimal' : 'infeasible',
    value: value === undefined ? undefined : Number(value),
    exact,
    bound: exactBound ? boundAsNumber(Rational.parse(exactBound), sense) : best && Number(value),
    exactBound,
    selected,
    labels,
    witness,
    features,
    slopes,
    line,
    leftOut,
    skipped,
    largestResidual,
    columns,
    table,
    method: parts[0].method,
    factorisation: parts[0].factorisation,
    ...provenance(parts),
  });
}

/** Joins the results of all shards of a job. `names` says what to call each part in an error. */
export function merge(parts: readonly SolveResult[], names?: readonly string[]): Solved;
export function merge(parts: readonly ChamberResult[], names?: readonly string[]): ChamberResult;
export function merge(values: readonly unknown[], names?: readonly string[]): SolveResult | ChamberResult {
  const parts = completeSet(values, names ?? values.map((_, p) => `part ${p}`));
  return 'status' in parts[0]
    ? mergeSolutions(parts as (SolveResult & Part)[])
    : mergeChambers(parts as (ChamberResult & Part)[]);
}
