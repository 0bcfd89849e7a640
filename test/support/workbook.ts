// Writes small workbooks, part by part, so that tests can hold what each kind of writer makes.
import { strToU8, zipSync } from 'fflate';

const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** A string is inline text, and `{ xml }` is the rest of a cell after its place, as it stands. */
function cellXml(value, place) {
  if (value === undefined) return '';
  if (typeof value === 'number') return `<c r="${place}"><v>${value.toPrecision(17)}</v></c>`;
  if (typeof value === 'boolean') return `<c r="${place}" t="b"><v>${Number(value)}</v></c>`;
  if (typeof value === 'string') return `<c r="${place}" t="inlineStr"><is><t>${escaped(value)}</t></is></c>`;
  return `<c r="${place}" ${value.xml}</c>`;
}

/** The table starts at C4. */
export function sheetXml(rows) {
  const rowXml = (row, r) =>
    `<row r="${r + 4}">${row.map((value, c) => cellXml(value, `${'CDEFGHIJ'[c]}${r + 4}`)).join('')}</row>`;
  return `<worksheet><sheetData>${rows.map(rowXml).join('\n')}</sheetData></worksheet>`;
}

/** Each sheet is a name, its rows or its XML, and any attributes. `parts` has `sharedStrings` and `styles`. */
export function workbook(sheets, parts = {}, properties = '') {
  const link = (id, kind, target) => `<Relationship Id="${id}" Type="urn:test/${kind}" Target="${target}"/>`;
  const links = [
    ...sheets.map((_, s) => link(`s${s}`, 'worksheet', `/xl/sheets/${s}.xml`)),
    ...Object.keys(parts).map((kind) => link(kind, kind, `${kind}.xml`)),
  ];
  const entries = sheets.map(([name, , more = ''], s) => `<sheet name="${escaped(name)}" r:id="s${s}" ${more}/>`);
  const files = {
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${entries.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}</Relationships>`,
  };
  sheets.forEach(([, rows], s) => (files[`xl/sheets/${s}.xml`] = typeof rows === 'string' ? rows : sheetXml(rows)));
  for (const [kind, xml] of Object.entries(parts)) files[`xl/${kind}.xml`] = xml;
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, xml]) => [name, strToU8(xml)])));
}
