// @ts-check
// Where each key leads from a place in the grid.

import { DATA_COLUMNS, continues, grid, hasField, spanOf } from "./grid.js";
import { rowFrom, screenEdges } from "./row-window.js";

/** @typedef {import("./grid.js").Place} Place */

/** @param {number} line */
const across = (line) => DATA_COLUMNS.map((column) => ({ line, column }));

/**
 * @param {Place} place
 * @param {number} direction
 */
function beside({ line, column }, direction) {
  const at = DATA_COLUMNS.indexOf(column);
  return direction > 0 ? across(line).slice(at + 1) : across(line).slice(0, at).reverse();
}

/**
 * The course types three ratings for each cause, so Tab stops at a shared severity too.
 * @param {Place} place
 */
function isTabStop(place) {
  const isFirstOfRow = grid.lines[place.line]?.firstLine === place.line;
  return (
    hasField(place) && (!continues(place) || (place.column.name === "severity" && isFirstOfRow))
  );
}

/**
 * Undefined at either end of the table, where Tab leaves it.
 * @param {Place} place
 * @param {number} direction
 */
export function tabFrom(place, direction) {
  const isInMergedText = place.column.kind === "text" && continues(place);
  const next = across(place.line + direction);
  return (
    beside(place, direction).find(isInMergedText ? hasField : isTabStop) ??
    (direction > 0 ? next.find(isTabStop) : next.findLast(isTabStop))
  );
}

/**
 * @param {Place} place
 * @param {number} direction
 */
export function pastCell(place, direction) {
  const { first, last } = spanOf(place);
  return { ...place, line: direction > 0 ? last + 1 : first - 1 };
}

/**
 * @param {Place} place
 * @param {number} direction
 */
function aPageFrom({ line, column }, direction) {
  const { top, bottom } = screenEdges();
  const start = grid.lines[line]?.index ?? grid.rows.length - 1;
  const found = rowFrom(start, direction * (bottom - top));
  const row = grid.rows[found === start ? start + direction : found] ?? grid.rows[start];
  return { line: row.firstLine, column };
}

/**
 * The line may lie outside the grid. A range can also end on an RPN, which the cursor passes over.
 * @param {Place} place
 * @param {string} key
 * @param {{ isCommand: boolean, isRange: boolean }} options
 * @returns {Place | undefined}
 */
export function destination(place, key, { isCommand, isRange }) {
  const isStop = isRange ? () => true : hasField;
  const direction = /Up|Left|Home/.test(key) ? -1 : 1;
  const lastLine = direction > 0 ? grid.lines.length - 1 : 0;
  /** @param {number} line */
  const endOf = (line) => across(line)[direction > 0 ? "findLast" : "find"](isStop);
  if (key === "Home" || key === "End") return endOf(isCommand ? lastLine : place.line);
  if (key.startsWith("Page")) return aPageFrom(place, direction);
  if (key === "ArrowUp" || key === "ArrowDown") {
    return isCommand ? { ...place, line: lastLine } : pastCell(place, direction);
  }
  return isCommand ? endOf(place.line) : beside(place, direction).find(isStop);
}
