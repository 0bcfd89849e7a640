// Splits a file in CPLEX's LP format into its sections, and each section into words, numbers and signs.
import { InputError, quote } from '../../errors.js';
import { lineError } from '../text.js';

export interface Token {
  kind: 'name' | 'number' | 'sign';
  text: string;
  line: number;
}

const KEYWORDS = {
  min: 'min|minimi[sz]e|minimum',
  max: 'max|maximi[sz]e|maximum',
  'general constraints': 'general\\s+constraints?|gencons|pwlobj|pwl',
  constraints: 'subject\\s+to|such\\s+that|s\\.t\\.|st\\.?',
  lazy: 'lazy\\s+constraints',
  cuts: 'user\\s+cuts',
  bounds: 'bounds?',
  binaries: 'binary|binaries|bin',
  integers: 'generals?|gen|integers?',
  'semi-continuous variables': 'semi-continuous|semis?',
  'special ordered sets': 'sos',
  end: 'end',
};

export type SectionName = keyof typeof KEYWORDS;

/** A keyword is alone on its line, or else starts in the first column and is not used as a name. */
const HEADINGS = Object.entries(KEYWORDS).map(([name, words]) => ({
  name: name as SectionName,
  pattern: new RegExp(`^(\\s*(${words})\\s*$|(${words})\\s+(?=[^\\s:<>=*^]))`, 'i'),
}));

/** A comment runs to the end of its line, unless it opens with a star and the next backslash closes it with one. */
const COMMENT = /\\\*[^\\]*\*\\|\\.*/g;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/;
const SIGN = /<=|=<|>=|=>|==|->|[-+*^<>=:/[\]]/;
/** Some tools write indices in square brackets, which otherwise stand around quadratic terms. */
const NAME = /[^-+*^<>=:[\]\s](?:[^-+*^<>=:[\]\s]|\[[^[\]\s*^]*\])*/;
const TOKEN = new RegExp(`(${NUMBER.source})|(${SIGN.source})|${NAME.source}`, 'gi');

/** Whether a text starts as this format does, and has a later keyword of it. */
export function isLp(text: string): boolean {
  const first = new RegExp(`^\\s*(${KEYWORDS.min}|${KEYWORDS.max})(\\s*\\n|\\s+\\w+\\s*:)`, 'i');
  const later = new RegExp(`^\\s*(${KEYWORDS.constraints}|${KEYWORDS.binaries}|end)\\s*$`, 'im');
  return first.test(text.slice(0, 2 ** 16).replace(COMMENT, '')) && later.test(text);
}

/** The tokens of one section, to be read in order. */
export class Section {
  readonly tokens: Token[] = [];
  private place = 0;

  constructor(
    readonly name: SectionName,
    readonly line: number,
  ) {}

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.place + ahead];
  }

  /** Takes the next token if it is one of these signs. */
  accept(...signs: string[]): Token | undefined {
    const token = this.peek();
    return token?.kind === 'sign' && signs.includes(token.text) ? this.tokens[this.place++] : undefined;
  }

  /** Takes the next token, which must be of this kind. */
  take(kind: Token['kind'], wanted: string): Token {
    if (this.peek()?.kind !== kind) throw this.unexpected(wanted);
    return this.tokens[this.place++];
  }

  unexpected(wanted: string): InputError {
    const token = this.peek();
    const line = (token ?? this.tokens.at(-1) ?? this).line;
    return lineError(line, `expected ${wanted}, but ${token ? `found ${quote(token.text)}` : 'the section ends'}`);
  }
}

export function sectionsOf(text: string): Section[] {
  const sections: Section[] = [];
  const lines = text.replace(COMMENT, (comment) => comment.replace(/[^\n]+/g, ' ')).split('\n');
  lines.forEach((content, place) => {
    const line = place + 1;
    const heading = HEADINGS.find(({ pattern }) => pattern.test(content));
    if (heading?.name === 'constraints' && sections.at(-1)?.name === 'constraints')
      throw lineError(line, 'the constraints begin a second time; if this is a variable named "st", indent the line');
    if (heading) sections.push(new Section(heading.name, line));
    for (const [token, number, sign] of content.replace(heading?.pattern ?? '', '').matchAll(TOKEN)) {
      if (sections.length === 0) throw notStarted(line, content);
      sections.at(-1)!.tokens.push({ kind: number ? 'number' : sign ? 'sign' : 'name', text: token, line });
    }
  });
  return sections;
}

function notStarted(line: number, content: string): InputError {
  if (/^\s*(\/\*|\/\/|(min|max)\w*\s*:)/i.test(content))
    return new InputError("the file is in lp_solve's own format; have lp_solve write it in CPLEX's LP format");
  return lineError(line, `expected Minimize or Maximize, but found ${quote(content.trim())}`);
}
