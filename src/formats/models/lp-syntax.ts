// Parses a file in CPLEX's LP format into its objective, its rows and its variables, whatever kind of model it holds.
import { InputError, quote } from '../../errors.js';
import { Rational } from '../../exact/rational.js';
import { numberFault, readNumber } from '../../input/numbers.js';
import { lineError } from '../text.js';
import { sectionsOf, type Section, type Token } from './lp-tokens.js';

/** An end that is undefined is infinite. */
export interface Interval {
  least?: Rational;
  most?: Rational;
}

export interface Variable extends Interval {
  name: string;
  /** Where it first occurs. */
  line: number;
  kind: 'continuous' | 'integer' | 'binary';
}

/** A number times no variable, or one, or two. */
export interface Term {
  weight: Rational;
  variables: Variable[];
}

export interface LpRow extends Interval {
  terms: Term[];
}

const RELATIONS = ['<=', '=<', '<', '>=', '=>', '>', '=', '=='];
const INFINITY = /^inf(inity)?$/i;
/** Solvers write an infinite bound as a number of at least this size. */
const INFINITE_BOUND = Rational.of(10n ** 20n);

function numberOf({ text, line }: Token): Rational {
  const fault = numberFault(text);
  if (fault) throw lineError(line, `${quote(text)} ${fault}`);
  return readNumber(text, 'a number');
}

/** The product of the signs that come next, or undefined if there are none. */
function signOf(section: Section): bigint | undefined {
  let sign: bigint | undefined;
  for (let token = section.accept('+', '-'); token; token = section.accept('+', '-'))
    sign = (sign ?? 1n) * (token.text === '-' ? -1n : 1n);
  return sign;
}

/** A number, or an infinite one as its sign. */
function limitOf(section: Section): Rational | bigint {
  const sign = signOf(section) ?? 1n;
  if (!INFINITY.test(section.peek()?.text ?? '')) return numberOf(section.take('number', 'a number')).multiply(sign);
  section.take('name', 'infinity');
  return sign;
}

/** Whether a limit and a relation come next, as in `0 <= x`. */
function startsWithLimit(section: Section): boolean {
  let ahead = 0;
  while (['+', '-'].includes(section.peek(ahead)?.text ?? '')) ahead++;
  const token = section.peek(ahead);
  const isLimit = token?.kind === 'number' || INFINITY.test(token?.text ?? '');
  return isLimit && RELATIONS.includes(section.peek(ahead + 1)?.text ?? '');
}

/** Sets the ends that a relation gives. With `isLeft`, the limit stood before it. */
function setLimit(interval: Interval, { text, line }: Token, limit: Rational | bigint, isLeft: boolean): void {
  const isUpper = text.includes(isLeft ? '>' : '<');
  const isLower = text.includes(isLeft ? '<' : '>');
  if (typeof limit === 'bigint' && !(limit > 0n ? isUpper : isLower))
    throw lineError(line, 'no value meets this infinite limit');
  if ((!isLower && 'most' in interval) || (!isUpper && 'least' in interval))
    throw lineError(line, 'the two relations must both be <=, or both be >=');
  const end = typeof limit === 'bigint' ? undefined : limit;
  if (!isLower) interval.most = end;
  if (!isUpper) interval.least = end;
}

export class LpModel {
  readonly sense: 'min' | 'max';
  readonly objective: Term[];
  readonly rows: LpRow[] = [];
  private readonly named = new Map<string, Variable>();

  constructor(text: string) {
    const [first, ...rest] = sectionsOf(text);
    if (first?.name !== 'min' && first?.name !== 'max')
      throw lineError(first?.line ?? 1, 'the file must start with Minimize or Maximize');
    this.sense = first.name;
    this.label(first);
    this.objective = this.sum(first);
    if (first.peek()) throw first.unexpected('+ or -, or the line "Subject To"');
    const end = rest.findIndex(({ name }) => name === 'end');
    for (const section of end < 0 ? rest : rest.slice(0, end)) while (section.peek()) this.statement(section);
    if (end < 0) throw new InputError('the file has no line "End", so it may have been cut short');
    const after = rest[end].peek() ?? rest[end + 1];
    if (after) throw lineError(after.line, `there is more after the "End" on line ${rest[end].line}`);
  }

  /** In the order in which they first occur. */
  get variables(): Variable[] {
    return [...this.named.values()];
  }

  private statement(section: Section): void {
    const { name, line } = section;
    if (name === 'constraints' || name === 'lazy') this.rows.push(this.row(section));
    // A user's cut removes no whole point, so it is only checked.
    else if (name === 'cuts') this.row(section);
    else if (name === 'bounds') this.bound(section);
    else if (name === 'binaries') this.variable(section).kind = 'binary';
    else if (name === 'integers') {
      const variable = this.variable(section);
      if (variable.kind !== 'binary') variable.kind = 'integer';
    } else
      throw lineError(
        line,
        name === 'min' || name === 'max' ? 'a second objective is not read' : `${name} are not read`,
      );
  }

  private variable(section: Section): Variable {
    const { text: name, line } = section.take('name', 'the name of a variable');
    if (INFINITY.test(name)) throw lineError(line, `${quote(name)} means infinity, and cannot name a variable`);
    if (!this.named.has(name)) this.named.set(name, { name, line, kind: 'continuous', least: Rational.ZERO });
    return this.named.get(name)!;
  }

  private label(section: Section): string | undefined {
    if (section.peek(1)?.text !== ':') return undefined;
    const { text } = section.take(section.peek()!.kind, 'a name');
    section.accept(':');
    return text;
  }

  /** Terms, up to the first token that cannot go on with them. */
  private sum(section: Section): Term[] {
    const terms: Term[] = [];
    for (let isFirst = true; section.peek(); isFirst = false) {
      const sign = signOf(section);
      if (sign === undefined && (!isFirst || [...RELATIONS, ']'].includes(section.peek()!.text))) break;
      if (section.accept('[')) for (const term of this.bracket(section, sign ?? 1n)) terms.push(term);
      else terms.push(this.term(section, sign ?? 1n));
    }
    return terms;
  }

  private bracket(section: Section, sign: bigint): Term[] {
    if (section.peek()?.text === '[') throw section.unexpected('a term');
    const terms = this.sum(section);
    if (!section.accept(']')) throw section.unexpected('+, - or ]');
    const divisor = section.accept('/') ? numberOf(section.take('number', 'a number after /')) : Rational.ONE;
    if (divisor.sign === 0) throw lineError(section.peek(-1)!.line, 'the terms are divided by 0');
    return terms.map(({ weight, variables }) => ({ weight: weight.multiply(sign).divide(divisor), variables }));
  }

  private term(section: Section, sign: bigint): Term {
    const hasNumber = section.peek()?.kind === 'number';
    const weight = (hasNumber ? numberOf(section.take('number', 'a number')) : Rational.ONE).multiply(sign);
    if (hasNumber && !section.accept('*') && section.peek()?.kind !== 'name') return { weight, variables: [] };
    const first = this.variable(section);
    if (section.accept('*')) return { weight, variables: [first, this.variable(section)] };
    if (!section.accept('^')) return { weight, variables: [first] };
    if (Number(section.peek()?.text) !== 2) throw section.unexpected('the power 2');
    section.take('number', 'the power 2');
    return { weight, variables: [first, first] };
  }

  private row(section: Section): LpRow {
    const { line } = section.peek()!;
    const label = this.label(section);
    const named = label === undefined ? 'this constraint' : `the constraint ${quote(label)}`;
    const row: LpRow = { terms: [] };
    const isRange = startsWithLimit(section) && this.leftLimit(section, row);
    row.terms = this.sum(section);
    if (row.terms.some(({ variables }) => variables.length > 1))
      throw lineError(line, `${named} is quadratic, and only linear constraints are read`);
    if (!this.rightLimit(section, row) && !isRange) throw section.unexpected('+, -, <=, >= or =');
    if (section.accept('->')) throw lineError(line, `${named} is an indicator, and only linear constraints are read`);
    // A variable after the limit would be taken for the start of another row.
    if (section.peek()?.line === section.peek(-1)!.line && section.peek(1)?.text !== ':')
      throw section.unexpected('the line to end after the right-hand side, which must be one number');
    return row;
  }

  private bound(section: Section): void {
    const stated: Interval = {};
    const hasLeft = startsWithLimit(section) && this.leftLimit(section, stated);
    const variable = this.variable(section);
    if (!hasLeft && section.peek()?.text.toLowerCase() === 'free') {
      section.take('name', 'free');
      Object.assign(stated, { least: undefined, most: undefined });
    } else if (!this.rightLimit(section, stated) && !hasLeft) throw section.unexpected('<=, >=, = or "free"');
    const isInfinite = (limit?: Rational): boolean => limit?.abs().compare(INFINITE_BOUND) !== -1;
    const { least, most } = stated;
    if ((isInfinite(least) && least?.sign === 1) || (isInfinite(most) && most?.sign === -1))
      throw lineError(section.peek(-1)!.line, 'no value meets this infinite limit');
    for (const end of ['least', 'most'] as const)
      if (end in stated) variable[end] = isInfinite(stated[end]) ? undefined : stated[end];
  }

  private leftLimit(section: Section, interval: Interval): true {
    const limit = limitOf(section);
    setLimit(interval, section.accept(...RELATIONS)!, limit, true);
    return true;
  }

  /** Returns whether there is one. */
  private rightLimit(section: Section, interval: Interval): boolean {
    const relation = section.accept(...RELATIONS);
    if (relation) setLimit(interval, relation, limitOf(section), false);
    return relation !== undefined;
  }
}
