// Makes a matrix problem of a model in CPLEX's LP format, if its variables are binary and its constraints linear.
import { InputError, quote } from '../../errors.js';
import { exactNumber, max, min } from '../../exact/bigint.js';
import { Rational } from '../../exact/rational.js';
import { mostRows } from '../../input/constraints.js';
import type { Numeric, Problem, ProblemFile } from '../../types.js';
import { Entries } from '../entries.js';
import { lineError, type Notify } from '../text.js';
import { LpModel, type Interval, type LpRow, type Term, type Variable } from './lp-syntax.js';

/** A constraint on the items alone. No weight is 0. */
interface Row extends Interval {
  weights: Map<number, Rational>;
}

type Group = { items: number[]; k: [number, number] };

const numeric = (value: Rational): Numeric => (value.denominator === 1n ? exactNumber(value.numerator) : `${value}`);
const isPoint = ({ least, most }: Interval): boolean => least !== undefined && most?.compare(least) === 0;
const holds = ({ least, most }: Interval, value: Rational): boolean =>
  (!least || least.compare(value) <= 0) && (!most || most.compare(value) >= 0);

function isBinary({ kind, least, most }: Variable): boolean {
  if (kind !== 'integer') return kind === 'binary';
  return least !== undefined && most !== undefined && least.ceil() >= 0n && most.floor() <= 1n;
}

/** Tools write the objective's constant as a multiple of a variable that a bound, or a row of its own, holds at 1. */
function fixedValue(variable: Variable, rows: LpRow[]): Rational {
  const isOwn = (row: LpRow): boolean =>
    isPoint(row) && row.terms.length === 1 && row.terms[0].variables[0] === variable && row.terms[0].weight.sign !== 0;
  const own = rows.find(isOwn);
  const value = isPoint(variable) ? variable.least : own?.least!.divide(own.terms[0].weight);
  if (value && holds(variable, value) && (variable.kind === 'continuous' || value.denominator === 1n)) return value;
  const kind = variable.kind === 'integer' ? 'a general integer' : 'continuous';
  throw lineError(variable.line, `the variable ${quote(variable.name)} is ${kind}, and only binary ones are read`);
}

/** The row as a group, if it only counts its items and some count meets it. */
function asGroup({ weights, least, most }: Row): Group | undefined {
  const [weight] = weights.values();
  if (!weight || [...weights.values()].some((other) => other.compare(weight) !== 0)) return undefined;
  const [low, high] = weight.sign > 0 ? [least, most] : [most, least];
  const fewest = max(0n, low?.divide(weight).ceil() ?? 0n);
  const greatest = min(BigInt(weights.size), high?.divide(weight).floor() ?? BigInt(weights.size));
  return fewest <= greatest ? { items: [...weights.keys()], k: [Number(fewest), Number(greatest)] } : undefined;
}

/** Groups have no limit on their number, so as many rows as can be are made groups, the short ones first. */
function constraintsOf(rows: Row[], size: number): Pick<Problem, 'groups' | 'equalities' | 'inequalities'> {
  const groups: Group[] = [];
  const grouped = new Set<number>();
  const others: Row[] = [];
  for (const row of rows.toSorted((a, b) => a.weights.size - b.weights.size)) {
    const group = asGroup(row);
    if (group?.items.every((item) => !grouped.has(item))) {
      groups.push(group);
      for (const item of group.items) grouped.add(item);
    } else if (row.least || row.most) others.push(row);
  }
  const equal = others.filter(isPoint);
  const unequal = others.filter((row) => !isPoint(row));
  const limit = mostRows(size, true);
  if (Math.max(equal.length, unequal.length) > limit) {
    throw new InputError(
      `the model has ${equal.length} equalities and ${unequal.length} inequalities, besides counts of separate groups; ` +
        `with ${size} variables the limit is ${limit} of each`,
    );
  }
  const inFull = ({ weights }: Row): Numeric[] =>
    Array.from({ length: size }, (_, item) => numeric(weights.get(item) ?? Rational.ZERO));
  const equalities = equal.map((row) => ({ row: inFull(row), value: numeric(row.least!) }));
  const inequalities = unequal.map(({ least, most, ...row }) => ({
    row: inFull(row),
    ...(least && { least: numeric(least) }),
    ...(most && { most: numeric(most) }),
  }));
  return Object.fromEntries(Object.entries({ groups, equalities, inequalities }).filter(([, list]) => list.length > 0));
}

export function readLp(text: string, domain: Problem['domain'], notify: Notify): ProblemFile {
  if (domain === 'spin') throw new InputError('the file says that its variables are binary, not spin');
  const model = new LpModel(text);
  const binaries = model.variables.filter(isBinary);
  const itemOf = new Map(binaries.map((variable, item) => [variable, item]));
  const others = model.variables.filter((variable) => !itemOf.has(variable));
  const fixed = new Map(others.map((variable) => [variable, fixedValue(variable, model.rows)]));
  if (binaries.length === 0) throw new InputError('the model has no binary variables');
  const overItems = ({ weight, variables }: Term): { weight: Rational; items: number[] } => ({
    weight: variables.reduce((product, variable) => product.multiply(fixed.get(variable) ?? 1n), weight),
    items: variables.flatMap((variable) => itemOf.get(variable) ?? []),
  });

  const entries = new Entries();
  let constant = Rational.ZERO;
  for (const { weight, items } of model.objective.map(overItems)) {
    if (items.length === 0) constant = constant.add(weight);
    else entries.add(items[0], items.at(-1)!, numeric(weight));
  }

  const narrowed = binaries.filter((variable) => !holds(variable, Rational.ZERO) || !holds(variable, Rational.ONE));
  const bounds = narrowed.map((variable) => ({
    ...variable,
    terms: [{ weight: Rational.ONE, variables: [variable] }],
  }));
  const rows = [...model.rows, ...bounds].map(({ terms, least, most }): Row => {
    const weights = new Map<number, Rational>();
    let offset = Rational.ZERO;
    for (const { weight, items } of terms.map(overItems)) {
      if (items.length === 0) offset = offset.add(weight);
      else weights.set(items[0], weight.add(weights.get(items[0]) ?? Rational.ZERO));
    }
    for (const [item, weight] of weights) if (weight.sign === 0) weights.delete(item);
    return { weights, least: least?.subtract(offset), most: most?.subtract(offset) };
  });
  const binding = rows.filter((row) => row.weights.size > 0 || !holds(row, Rational.ZERO));

  const { sense } = model;
  const counts = `${binaries.length} binary variables, ${model.rows.length} constraint${model.rows.length === 1 ? '' : 's'}`;
  notify(`read as CPLEX LP: ${counts}, ${sense}imised; the answer is given by name`);
  const q = entries.square(binaries.length);
  return {
    problem: { type: 'matrix', q, constant: numeric(constant), sense, ...constraintsOf(binding, binaries.length) },
    labels: binaries.map(({ name }) => name),
  };
}
