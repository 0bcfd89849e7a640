// A parser of JSON that keeps numbers exact. JSON.parse rounds long ones; this returns them as strings, which mean the
// same to the library.
import { InputError, quote } from '../errors.js';
import { LIMITS } from '../limits.js';

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORD = /[\w.+-]{1,40}|[^]/uy;
/** A whole number of this many digits is exact as a float. */
const SAFE_DIGITS = 15;
/** What a list of such numbers cannot hold. JSON.parse reads -0 as a negative zero. */
const NOT_PLAIN_INTEGERS = /[^-0-9, \n\r\t]|-0/;
const LEAST_UNSAFE = 10 ** SAFE_DIGITS;
/** A list of at least this many characters is worth a call of JSON.parse. */
const LONG_LIST = 1000;
const LITERALS = [
  ['true', true],
  ['false', false],
  ['null', null],
] as const;
const [MINUS, DOT, ZERO, NINE, COMMA, BACKSLASH, QUOTE, LOWER_E] = [...'-.09,\\"e'].map((c) => c.charCodeAt(0));

class Parser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly firstLine: number,
  ) {}

  document(): unknown {
    const value = this.value(0);
    if (!Number.isNaN(this.skipSpace()))
      throw this.unexpected('the end of the file (a .jsonl file holds one input a line)');
    return value;
  }

  private skipSpace(): number {
    let code = this.text.charCodeAt(this.at);
    while (code === 32 || code === 10 || code === 9 || code === 13) code = this.text.charCodeAt(++this.at);
    return code;
  }

  private value(depth: number): unknown {
    const code = this.skipSpace();
    if (code === MINUS || (code >= ZERO && code <= NINE)) return this.number();
    if (code === QUOTE) return this.string();
    const opening = this.text[this.at];
    if (opening === '[' || opening === '{') {
      if (depth === LIMITS.nesting) throw this.error(`brackets are nested more than ${LIMITS.nesting} deep`);
      this.at++;
      return opening === '[' ? (this.integerList() ?? this.array(depth + 1)) : this.object(depth + 1);
    }
    const literal = LITERALS.find(([word]) => this.text.startsWith(word, this.at));
    if (!literal) throw this.unexpected('a value');
    this.at += literal[0].length;
    return literal[1];
  }

  private number(): number | string {
    const { text, at: start } = this;
    const first = start + (text.charCodeAt(start) === MINUS ? 1 : 0);
    let end = first;
    let whole = 0;
    let code = text.charCodeAt(end);
    for (; code >= ZERO && code <= NINE; code = text.charCodeAt(++end)) whole = 10 * whole + code - ZERO;
    // Setting the bit 32 makes a letter lower case. JSON allows no leading zero.
    const plain =
      code !== DOT &&
      (code | 32) !== LOWER_E &&
      (end === first + 1 || (end > first && text.charCodeAt(first) !== ZERO));
    if (plain && end - first <= SAFE_DIGITS) {
      this.at = end;
      return first > start ? 0 - whole : whole;
    }
    NUMBER.lastIndex = start;
    if (!NUMBER.test(text)) throw this.unexpected('a value');
    this.at = NUMBER.lastIndex;
    return text.slice(start, this.at);
  }

  private string(): string {
    const { text, at: start } = this;
    let end = start + 1;
    for (; end < text.length && text.charCodeAt(end) !== QUOTE; end++) if (text.charCodeAt(end) === BACKSLASH) end++;
    try {
      const value: string = JSON.parse(text.slice(start, end + 1));
      this.at = end + 1;
      return value;
    } catch {
      throw this.error('this string is not closed on its line, or has a bad escape');
    }
  }

  /** A long list of short whole numbers, which JSON.parse reads exactly, in less time and memory. Otherwise undefined. */
  private integerList(): number[] | undefined {
    const { text, at: start } = this;
    const end = text.indexOf(']', start) + 1;
    if (end - start < LONG_LIST) return undefined;
    const inside = text.slice(start, end - 1);
    if (NOT_PLAIN_INTEGERS.test(inside)) return undefined;
    try {
      const list: number[] = JSON.parse(text.slice(start - 1, end));
      if (list.some((entry) => Math.abs(entry) >= LEAST_UNSAFE)) return undefined;
      this.at = end;
      return list;
    } catch {
      // The list is read again number by number, which finds the place of the mistake.
      return undefined;
    }
  }

  private array(depth: number): unknown[] {
    const values: unknown[] = [];
    if (this.accept(']')) return values;
    for (;;) {
      values.push(this.value(depth));
      if (this.skipSpace() === COMMA) this.at++;
      else if (this.accept(']')) return values;
      else throw this.unexpected('"," or "]"');
    }
  }

  private object(depth: number): Record<string, unknown> {
    const entries = new Map<string, unknown>();
    while (entries.size > 0 || !this.accept('}')) {
      if (this.skipSpace() !== QUOTE) throw this.unexpected('a key in double quotes');
      const key = this.string();
      if (entries.has(key)) throw this.error(`the key ${quote(key)} is repeated`);
      if (!this.accept(':')) throw this.unexpected('":"');
      entries.set(key, this.value(depth));
      if (this.accept('}')) break;
      if (!this.accept(',')) throw this.unexpected('"," or "}"');
    }
    return Object.fromEntries(entries);
  }

  private accept(symbol: string): boolean {
    this.skipSpace();
    if (this.text[this.at] !== symbol) return false;
    this.at++;
    return true;
  }

  private unexpected(expected: string): InputError {
    WORD.lastIndex = this.at;
    const found = WORD.exec(this.text)?.[0];
    if (found && /^-?(NaN|Infinity)$/.test(found)) return this.error(`${found} is not a finite number`);
    return this.error(`expected ${expected}, but ${found ? `found ${quote(found)}` : 'the text ends'}`);
  }

  private error(message: string): InputError {
    let line = this.firstLine;
    let start = 0;
    for (let end; (end = this.text.indexOf('\n', start)) >= 0 && end < this.at; start = end + 1) line++;
    return new InputError(`line ${line}, column ${this.at - start + 1}: ${message}`);
  }
}

/** Whole numbers of up to 15 digits come back as numbers, and all others as the text that spells them. */
export function parseJson(text: string, firstLine = 1): unknown {
  return new Parser(text, firstLine).document();
}
