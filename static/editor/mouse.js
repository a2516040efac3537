// @ts-check
// What a click, a Shift-click and a drag in the table do. A tap arrives here as a click.

import { byId } from "../templates.js";
import { caretToEnd } from "./caret.js";
import { followDrag, placeUnder } from "./dragging.js";
import { isRating } from "./fields.js";
import { DATA_COLUMNS, grid, hasField, markOf, nodeAt } from "./grid.js";
import * as selection from "./selection.js";
import { emit, phone } from "./setup.js";
import { goTo } from "./table.js";

/** @typedef {import("./grid.js").Place} Place */

const body = byId("rows");
const LAST_COLUMN = DATA_COLUMNS[DATA_COLUMNS.length - 1];
let isMouse = true;

/** @param {Place} place */
const isCursorsCell = (place) =>
  place.column === grid.cursor?.column && nodeAt(place) === grid.cursor.node;

/** @param {(place: Place) => Place} corner of the range, for the place under the pointer */
function dragRange(corner = (place) => place) {
  if (!isMouse) return;
  /** @param {PointerEvent} point */
  const extend = (point) => {
    const place = placeUnder(point);
    const isSelecting = place && (selection.hasRange() || !isCursorsCell(place));
    if (isSelecting && grid.lines[place.line]) selection.extendTo(corner(place));
  };
  followDrag(extend, () => selection.hasRange() && selection.stopEditing());
}

/**
 * The browser puts the caret where the text was clicked.
 * @param {import("./selection.js").Field} field
 * @param {Place} place
 * @param {number} clicks
 */
function clickText(field, place, clicks) {
  const isEditing = field === selection.activeField() && field.dataset.mode === "editing";
  grid.cursor = markOf(place);
  field.focus({ preventScroll: true });
  if (field.dataset.mode === "selected") caretToEnd(field); // or the press would drag the text
  field.dataset.mode = isEditing || clicks > 1 ? "editing" : "caret";
  emit("cursor");
}

body.addEventListener("pointerdown", ({ pointerType }) => {
  isMouse = pointerType === "mouse";
});

body.addEventListener("mousedown", (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  const cell = selection.cellOf(target);
  if (!cell || event.button || target.closest("button, .problem")) return;
  const { row, index } = cell.line;
  const under = phone.matches ? null : placeUnder(event);
  const place = { line: under?.line ?? index, column: cell.column };
  const field = /** @type {import("./selection.js").Field | null} */ (target.closest(".field"));
  const isExtending = event.shiftKey && selection.activeField() && grid.lines[place.line];
  if (field && !isRating(field.field) && (!isExtending || isCursorsCell(place))) {
    clickText(field, place, event.detail);
    return dragRange();
  }
  event.preventDefault();
  if (isExtending && under) {
    selection.extendTo(cell.column.kind === "row" ? { ...under, column: LAST_COLUMN } : under);
  } else if (cell.td.dataset.comments) emit("comment-on", row);
  else if (cell.td.dataset.band || target.closest(".note")) emit("open-row", row.cause);
  else if (cell.column.kind === "row" && isMouse) {
    selection.selectRow(row);
    dragRange(({ line }) => ({ line, column: LAST_COLUMN }));
  } else if (DATA_COLUMNS.includes(cell.column) && hasField(place)) {
    // The whole cell is the target, however little text it has.
    goTo(place, (fields) => fields.at(-1));
    selection.stopEditing();
    if (event.detail > 1 || !isMouse) selection.startEditing(cell.td.querySelector(":focus"));
    dragRange();
  }
});

body.addEventListener("dragstart", (event) => event.preventDefault());
