// Writes fields as CSV, by RFC 4180.
import { Byte } from '../../engine/bytes.js';
import type { Lines } from '../output.js';
import { type Field, type RowWriter, textAt } from './fields.js';
import { hasEscape, unescaped } from './results.js';

const [QUOTE, COMMA, APOSTROPHE, RETURN] = ['"', ',', "'", '\r'].map((text) => Buffer.from(text));
const FIRST_OF_NULL = 0x6e;

/** A spreadsheet may run a cell that begins with one of these. The list is that of OWASP's page on CSV injection. */
const FORMULA_SIGNS = [...'=+-@\t\r\n＝＋－＠'].map((sign) => Buffer.from(sign));
const FIRST_BYTES = new Set(FORMULA_SIGNS.map(([first]) => first));

function isFormula(text: Uint8Array): boolean {
  return FIRST_BYTES.has(text[0]) && FORMULA_SIGNS.some((sign) => sign.equals(text.subarray(0, sign.length)));
}

/** An empty string is quoted, which tells it from a missing value. */
function needsQuotes(text: Uint8Array): boolean {
  for (const byte of text) {
    if (byte === Byte.Quote || byte === Byte.Comma || byte === Byte.LineFeed || byte === Byte.CarriageReturn)
      return true;
  }
  return text.length === 0;
}

function writeCell(lines: Lines, text: Uint8Array, isGuarded: boolean): void {
  const isQuoted = needsQuotes(text);
  if (isQuoted) lines.write(QUOTE);
  if (isGuarded && isFormula(text)) lines.write(APOSTROPHE);
  let from = 0;
  // Each quote ends one piece and begins the next, so it is written twice.
  for (let at = isQuoted ? text.indexOf(Byte.Quote) : -1; at >= 0; at = text.indexOf(Byte.Quote, at + 1)) {
    lines.write(text, from, at + 1);
    from = at;
  }
  lines.write(text, from);
  if (isQuoted) lines.write(QUOTE);
}

/** Adds the header at once, and returns the writer of the rows. */
export function csvWriter(lines: Lines, fields: readonly Field[], escapesFormulas: boolean): RowWriter {
  const writeRow = (cells: readonly (Uint8Array | undefined)[]): void => {
    for (const [place, json] of cells.entries()) {
      if (place !== 0) lines.write(COMMA);
      if (json?.[0] === Byte.Quote) {
        writeCell(lines, hasEscape(json, 0, json.length) ? unescaped(json) : json.subarray(1, -1), escapesFormulas);
      } else if (json !== undefined && json[0] !== FIRST_OF_NULL) {
        writeCell(lines, json, false);
      } else if (cells.length === 1) {
        // Readers skip a blank line.
        writeCell(lines, new Uint8Array(0), false);
      }
    }
    lines.add(RETURN);
  };
  writeRow(fields.map(({ name }) => Buffer.from(JSON.stringify(name))));
  const readers = fields.map(({ steps }) => textAt(steps));
  return (result) => writeRow(readers.map((read) => read(result)));
}
