// @ts-check
// The table as a grid of lines and columns, whether or not they are drawn. Keys, ranges and links
// work on this, because a long sheet has only a window of its rows on the page.

import { COLUMNS, allRows, repeatsIn, spareLine } from "./layout.js";
import { setup } from "./setup.js";
import { above, children, childrenOrGhost, ghostOf } from "./tree.js";
import { inView, isFlat } from "./view.js";

/**
 * @typedef {any} SheetNode
 * @typedef {{ name: string, level: string, kind: string, field?: string }} Column
 * @typedef {{ line: number, column: Column }} Place
 *
 * @typedef {object} Mark A place that stays with its node while rows come and go.
 * @property {SheetNode} node
 * @property {Column} column
 * @property {SheetNode} cause which of a merged cell's rows is meant
 * @property {number} roundIndex
 */

export const grid = {
  /** @type {any[]} */
  rows: [],
  /**
   * The row of each line. The spare line comes after these.
   * @type {any[]}
   */
  lines: [],
  /** @type {any} */
  spare: null,
  /** @type {Mark | null} */
  cursor: null,
};

/**
 * Those that can be selected.
 * @type {Column[]}
 */
export const DATA_COLUMNS = COLUMNS.filter(({ kind }) =>
  ["text", "rating", "result", "measures"].includes(kind),
);

/** @param {string} name */
export const columnNamed = (name) => DATA_COLUMNS.find((column) => column.name === name);

export function rebuild() {
  grid.rows = inView(allRows());
  grid.lines = [];
  grid.rows.forEach((row, index) => {
    row.cause.row = row;
    row.index = index;
    row.firstLine = grid.lines.length;
    const count = children(row.cause, "round").length || 1;
    for (let round = 0; round < count; round++) grid.lines.push(row);
  });
  grid.spare = setup.editable && !isFlat() ? spareLine(grid.rows.at(-1)) : null;
  if (grid.spare) grid.spare.index = grid.lines.length;
}

/**
 * @param {Place} place
 * @returns {SheetNode | undefined}
 */
export function nodeAt({ line, column }) {
  const row = grid.lines[line];
  if (row && column.level !== "round") return row[column.level];
  if (row) return childrenOrGhost(row.cause, "round")[line - row.firstLine];
  /** @type {any[]} */
  const cells = line === grid.spare?.index ? grid.spare.cells : [];
  return cells.find((cell) => cell.column === column)?.node;
}

/** @param {Place} place */
export const hasField = (place) => place.column.kind !== "result" && Boolean(nodeAt(place));

/** @param {number} line */
export const isLaterRound = (line) => grid.lines[line]?.firstLine < line;

/**
 * Whether its cell is merged with the one above.
 * @param {Place} place
 */
export function continues({ line, column }) {
  const [row, earlier] = [grid.lines[line], grid.lines[line - 1]];
  if (!row || !earlier || column.level === "round") return false;
  if (row === earlier) return true;
  return !repeatsIn(column, isFlat()) && row[column.level] === earlier[column.level];
}

/**
 * The first and the last line of its cell.
 * @param {Place} place
 */
export function spanOf({ line, column }) {
  let [first, last] = [line, line];
  while (continues({ line: first, column })) first--;
  while (continues({ line: last + 1, column })) last++;
  return { first, last };
}

/**
 * The measures that a round's cell shows.
 * @param {SheetNode} round
 * @returns {SheetNode[]}
 */
export function measuresOf(round) {
  const chosen = children(round, "measure").filter((/** @type {any} */ one) => one.values.chosen);
  return chosen.length ? chosen : [ghostOf(round, "measure")];
}

/**
 * @param {Place} place
 * @returns {Mark}
 */
export function markOf(place) {
  const row = grid.lines[place.line];
  const roundIndex = row ? place.line - row.firstLine : 0;
  return { node: nodeAt(place), column: place.column, cause: row?.cause, roundIndex };
}

/**
 * @param {Mark | null} mark
 * @returns {Place | null} null if it is deleted or filtered out
 */
export function placeOf(mark) {
  if (!mark?.node) return null;
  const { node, column, cause, roundIndex } = mark;
  const owner = node.level === "round" ? node.parent : node;
  /** @param {any} one */
  const covers = (one) => one && grid.rows[one.index] === one && one[owner.level] === owner;
  const row = [cause?.row, owner.row].find(covers) ?? grid.rows.find(covers);
  const spare = { line: grid.lines.length, column };
  if (!row) return nodeAt(spare) === node ? spare : null;
  const rounds = childrenOrGhost(row.cause, "round");
  const offset = owner === node ? Math.min(roundIndex, rounds.length - 1) : rounds.indexOf(node);
  return offset < 0 ? null : { line: row.firstLine + offset, column };
}

/**
 * Where this node is first shown. The column may be another level's, such as a cause's severity.
 * @param {SheetNode} node
 * @param {Column | undefined} column
 */
export function placeShowing(node, column) {
  const shown = node.level === "measure" ? above(node, "round") : node;
  return column ? placeOf({ node: shown, column, cause: null, roundIndex: 0 }) : null;
}

/**
 * What a row shows in a column of text.
 * @param {any} row
 * @param {string} name
 * @returns {string[]}
 */
export function textsOn(row, name) {
  const rounds = name === "measure" ? children(row.cause, "round") : null;
  const nodes = rounds?.flatMap(measuresOf) ?? [row[name]];
  return nodes.map((/** @type {SheetNode} */ node) => node.values.text);
}
