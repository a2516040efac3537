// @ts-check
// Cells as the tab-separated text that spreadsheets put on the clipboard.

const LOOKS_LIKE_FORMULA = /^['\s]*[=+\-@]/;
const CELL = /(?:"((?:[^"\t]|"")*)"|([^\t\n]*))(\t|\n|$)/g;

/**
 * A spreadsheet quotes a cell only for its line breaks or quotes, so `"Dry"` keeps its own.
 * @param {string} inside
 */
const unquoted = (inside) => (/["\n]/.test(inside) ? inside.replaceAll('""', '"') : `"${inside}"`);

/** @param {string} cell */
const unguarded = (cell) =>
  cell[0] === "'" && LOOKS_LIKE_FORMULA.test(cell) ? cell.slice(1) : cell;

/**
 * @param {string} text with no line break at its end
 * @param {number} [count] of the lines, if the clipboard's HTML tells it. It settles whether two
 *   quotation marks on different lines enclose one cell.
 */
export function readCells(text, count) {
  /** @type {string[][]} */
  let lines = [[]];
  for (const [, quoted, bare, end] of text.matchAll(CELL)) {
    lines[lines.length - 1].push(bare ?? unquoted(quoted));
    if (!end) break;
    if (end === "\n") lines.push([]);
  }
  const plain = text.split("\n").map((line) => line.split("\t"));
  if (plain.length === count && lines.length !== count) lines = plain;
  return lines.map((cells) => cells.map(unguarded));
}

/** @param {string} text */
function asCell(text) {
  const safe = (LOOKS_LIKE_FORMULA.test(text) ? `'${text}` : text).replaceAll("\t", " ");
  return /^\s*"|\n/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** @param {string[][]} lines */
export const writeCells = (lines) => lines.map((cells) => cells.map(asCell).join("\t")).join("\n");
