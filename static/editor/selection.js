// @ts-check
// The cursor's cell, the range that starts there, and whether the cell is being edited.
//
// A field's `data-mode` is "selected", where typing replaces its text and keys move on; "caret",
// after a click in its text; or "editing", after typing, F2 or a double click.

import { caretToEnd } from "./caret.js";
import { isRating, placeCaret } from "./fields.js";
import { DATA_COLUMNS, columnNamed, grid, isLaterRound, markOf, placeOf } from "./grid.js";
import { emit, on, setup } from "./setup.js";
import { body as tableBody, goTo, lines } from "./table.js";
import { commit, release } from "./typing.js";

/**
 * @typedef {import("./grid.js").Place} Place
 * @typedef {HTMLElement & { node: any, field: string }} Field
 * @typedef {{ top: number, bottom: number, left: number, right: number }} Range
 */

const body = /** @type {HTMLElement} */ (tableBody);

/**
 * The range's other corner.
 * @type {import("./grid.js").Mark | null}
 */
let far = null;
/** @type {Field | null} */
let lastField = null;
let isPointing = false;

/** @param {Element} element */
export const cellOf = (element) => /** @type {any} */ (element.closest("td"))?.cell;

/** The table's field that has the focus. */
export function activeField() {
  const active = /** @type {Field} */ (document.activeElement);
  return active?.field && body.contains(active) ? active : null;
}

export const cursorPlace = () => placeOf(grid.cursor);
export const farPlace = () => placeOf(far) ?? cursorPlace();
export const hasRange = () => placeOf(far) !== null;

/** @returns {Range | null} in lines, and in indexes of DATA_COLUMNS */
export function range() {
  const [one, other] = [cursorPlace(), farPlace()];
  if (!one || !other) return null;
  const columns = [one, other].map(({ column }) => DATA_COLUMNS.indexOf(column));
  return {
    top: Math.min(one.line, other.line),
    bottom: Math.max(one.line, other.line),
    left: Math.min(...columns),
    right: Math.max(...columns),
  };
}

/**
 * A row takes a line for each round, but only in the columns of the rounds.
 * @param {Range} within
 * @returns {Place[][]}
 */
export function placesIn({ top, bottom, left, right }) {
  const columns = DATA_COLUMNS.slice(left, right + 1);
  const hasRounds = DATA_COLUMNS[right].level === "round";
  return Array.from({ length: bottom - top + 1 }, (_none, down) => top + down)
    .filter((line) => hasRounds || line === top || !isLaterRound(line))
    .map((line) => columns.map((column) => ({ line, column })));
}

function paint() {
  const [selected, isRange] = [range(), hasRange()];
  for (const { index, cells } of lines.values()) {
    for (const { td, column, span } of cells) {
      const at = DATA_COLUMNS.indexOf(column);
      const isLevel = selected && index <= selected.bottom && index + span > selected.top;
      const isInside = isLevel && isRange && at >= selected.left && at <= selected.right;
      const isMarked = Boolean(column.kind === "row" ? isLevel : isInside);
      if (isMarked !== td.hasAttribute("data-selected")) td.toggleAttribute("data-selected");
    }
  }
}

/** Save any typing, and leave the cursor's cell selected. */
export function stopEditing() {
  const field = activeField();
  if (!field) return;
  commit();
  release(field.dataset.key);
  field.dataset.mode = "selected";
  placeCaret(field);
}

/** @param {Field} field */
export function startEditing(field) {
  if (!setup.editable || isRating(field.field)) return;
  if (field.dataset.mode === "selected") caretToEnd(field);
  field.dataset.mode = "editing";
  collapse();
}

/** @param {Place} place */
export function extendTo(place) {
  const cursor = cursorPlace();
  const isCursor = place.line === cursor?.line && place.column === cursor.column;
  far = isCursor ? null : markOf(place);
  stopEditing();
  paint();
  if (far) emit("range");
}

/**
 * From the cause on, since the cells before it belong to other rows too.
 * @param {any} row
 */
export function selectRow(row) {
  goTo({ line: row.firstLine, column: columnNamed("cause") });
  extendTo({ line: grid.lines.lastIndexOf(row), column: DATA_COLUMNS[DATA_COLUMNS.length - 1] });
}

/** Returns whether there was a range. */
export function collapse() {
  const had = far !== null;
  far = null;
  if (had) paint();
  return had;
}

document.addEventListener("pointerdown", () => {
  isPointing = true;
});
document.addEventListener("keydown", () => {
  isPointing = false;
});

document.addEventListener("focusin", ({ target, relatedTarget }) => {
  const field = /** @type {Field} */ (target);
  if (!field.field) return;
  // With no related target the window has come back, and the caret should stay where it was.
  const isBack = field === lastField && !relatedTarget;
  if (field !== lastField) far = null;
  lastField = field;
  if (body.contains(field) && !isBack) {
    const { node, column, line } = cellOf(field);
    if (grid.cursor?.node !== node || grid.cursor?.column !== column) {
      grid.cursor = markOf({ line: line.index, column });
    }
    field.dataset.mode = "selected";
    placeCaret(field);
    paint();
  } else if (!isPointing && relatedTarget) placeCaret(field);
});

body.addEventListener("input", ({ target }) => {
  /** @type {Field} */ (target).dataset.mode = "editing";
  collapse();
});

// A finger can move the caret of a selected rating, which is always replaced whole.
body.addEventListener("beforeinput", ({ target, isComposing }) => {
  const field = /** @type {Field} */ (target);
  if (isRating(field.field) && field.dataset.mode === "selected" && !isComposing) placeCaret(field);
});

on("cursor", () => {
  far = null;
  paint();
});
on("drawn", paint);
