// Recognises the formats that topes does not read, so that it can name them and say how to export their data.
import { InputError } from '../errors.js';
import type { ZipEntry } from './arrays/zip.js';

/** How the file starts, with each byte as a character; and what it then is. */
/* eslint-disable no-control-regex -- these are the first bytes of binary files */
const BINARY_FORMATS: [RegExp, string][] = [
  [/^\xd0\xcf\x11\xe0/, 'an old Excel workbook (.xls), or one with a password; save it as .xlsx with none, or as CSV'],
  [/^\x1f\x8b/, 'compressed with gzip; unpack it first, or if it is an .rds or .RData file, use write.csv in R'],
  [/^\xfd7zXZ\0/, 'compressed with xz; unpack it first, with "xz -dk"'],
  [/^BZh[1-9]1AY&SY/, 'compressed with bzip2; unpack it first, with "bzip2 -dk"'],
  [/^\x28\xb5\x2f\xfd/, 'compressed with zstd; unpack it first, with "zstd -d"'],
  [/^DIMODBQM/, "dimod's binary file; save the model with json.dump(bqm.to_serializable(), file)"],
  [/^DIMOD(CQM|DQM|QM)/, "dimod's binary file; save a constrained model with dimod.lp.dump(cqm, file)"],
  // Before release 13, a file starts with the number of its format, its byte order, and a 1.
  [/^(<stata_dta>|[\x66-\x73][\x01\x02]\x01)/, 'a Stata data set; export it with "export delimited data.csv"'],
  [/^\$FL[23]/, 'an SPSS data set; export it with File > Export > CSV Data'],
  [/^PAR1[\x00-\x1f]/, 'a Parquet file; export it with pandas.read_parquet(...).to_csv("data.csv", index=False)'],
  [/^ARROW1\0/, 'an Arrow or Feather file; export it with pandas.read_feather(...).to_csv("data.csv", index=False)'],
  [/^\0{12}\xc2\xea\x81\x60/, 'a SAS data set; export it with PROC EXPORT and DBMS=CSV'],
];
/* eslint-enable no-control-regex */

const ARCHIVE_FORMATS = new Map([
  ['xl/workbook.bin', 'a binary Excel workbook (.xlsb); save it as .xlsx or as CSV'],
  ['content.xml', 'an OpenDocument file (.ods); save it as .xlsx or as CSV'],
]);

const TEXT_FORMATS: [RegExp, string][] = [
  [
    /^\s*([!#%].*\n\s*)*\S.*\n\s*[LDCQ][CBMIG][NBLDCQ]\b.*\n\s*(min|max)imi[sz]e\b/i,
    'in the format of QPLIB; the library offers each model as an .lp file too',
  ],
  [/^ROWS[ \t]*\n(\*.*\n)*[ \t]+[NELG][ \t]+\S/m, 'in the format MPS; have your solver write it as an .lp file'],
];

/** A class, and then pairs of a column and its value. */
const LIBSVM_ROW = /^[+-]?\d[\d.,]*( +qid:\d+)?([ \t]+\d+:[+-]?[\d.]+(e[+-]?\d+)?)+[ \t]*(#.*)?$/i;
/** Times of day look like such pairs. */
const TIME_OF_DAY = /[ \t]\d\d?:[0-5]\d(?![\d.])/g;
const SAMPLE_LINES = 20;
const SAMPLE_LENGTH = 2 ** 16;

export function refuseUnreadBytes(bytes: Uint8Array): void {
  const start = String.fromCharCode(...bytes.subarray(0, 16));
  const found = BINARY_FORMATS.find(([pattern]) => pattern.test(start));
  if (found) throw new InputError(`the file is ${found[1]}`);
}

export function refuseUnreadArchive(entries: readonly ZipEntry[]): void {
  const found = entries.find(({ name }) => ARCHIVE_FORMATS.has(name));
  if (found) throw new InputError(`the file is ${ARCHIVE_FORMATS.get(found.name)}`);
}

export function refuseUnreadText(text: string): void {
  const found = TEXT_FORMATS.find(([pattern]) => pattern.test(text.slice(0, SAMPLE_LENGTH)));
  if (found) throw new InputError(`the file is ${found[1]}`);
  refuseLibsvm(text);
}

function refuseLibsvm(text: string): void {
  const lines = text.slice(0, SAMPLE_LENGTH).split('\n', SAMPLE_LINES);
  const rows = lines.filter((line) => /^\s*[^\s#]/.test(line));
  const matching = rows.filter((row) => LIBSVM_ROW.test(row.trim()));
  if (2 * matching.length <= rows.length || !matching.some((row) => row.replace(TIME_OF_DAY, '').includes(':'))) return;
  throw new InputError(
    'the file is in the format of libsvm; load it with sklearn.datasets.load_svmlight_file, and save a dense table as CSV',
  );
}
