// Walks through the XML of one part of a workbook.
import { platform } from '../../backends/platform.js';
import { InputError, quote } from '../../errors.js';
import type { ZipEntry } from '../arrays/zip.js';

export type Attributes = Record<string, string | undefined>;

/** Elements are named without their prefix, which differs from one writer to the next. */
export interface Visitor {
  open(element: string, attributes: () => Attributes): void;
  /** `text` is what stood after the last tag, which for an element with no children is its content. */
  close?(element: string, text: string): void;
}

const NAMED_CHARACTERS: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const ESCAPE = /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7}|x[\da-fA-F]{1,6}));|_x([\da-fA-F]{4})_/g;
const LAST_CODE_POINT = 0x10ffff;

/** Undoes the escapes of XML, and Excel's own, such as _x000D_. The parser's decoder would break emoji. */
export function unescaped(text: string): string {
  return text.replace(ESCAPE, (whole, name?: string, reference?: string, excel?: string) => {
    if (name) return NAMED_CHARACTERS[name];
    const code = Number(excel ? `0x${excel}` : `0${reference}`);
    return code <= LAST_CODE_POINT ? String.fromCodePoint(code) : whole;
  });
}

const withoutPrefix = (name: string): string => name.slice(name.indexOf(':') + 1);

/** The parser expands no entities of a document's own, so a part never grows past its unpacked size. */
export function walk(part: ZipEntry, visitor: Visitor): void {
  const parser = platform.xmlParser();
  let text = '';
  parser.on('openTag', (name, attributes) => {
    text = '';
    visitor.open(withoutPrefix(name), attributes);
  });
  parser.on('text', (piece) => (text += unescaped(piece)));
  parser.on('cdata', (piece) => (text += piece));
  parser.on('closeTag', (name) => visitor.close?.(withoutPrefix(name), text));
  parser.on('error', ({ message }) => {
    throw new InputError(`the workbook's part ${quote(part.name)} is damaged: ${quote(message)}`);
  });
  parser.parse(new TextDecoder().decode(part.unpack()));
}

/** The attributes of every element of this name. */
export function elementsOf(part: ZipEntry, wanted: string): Attributes[] {
  const found: Attributes[] = [];
  walk(part, { open: (element, attributes) => element === wanted && found.push(attributes()) });
  return found;
}

/** Collects the text of one string, which may come in several runs. Japanese readings in `rPh` are not part of it. */
export class RichText implements Visitor {
  private text = '';
  private isReading = false;

  open(element: string): void {
    if (element === 'rPh') this.isReading = true;
  }

  close(element: string, text: string): void {
    if (element === 'rPh') this.isReading = false;
    if (element === 't' && !this.isReading) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}
