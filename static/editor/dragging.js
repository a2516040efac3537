// @ts-check
// Following a drag over the table, which scrolls when the pointer is at its edge.

import { DATA_COLUMNS } from "./grid.js";
import { screenEdges, scrollDown } from "./row-window.js";
import { cellOf } from "./selection.js";
import { lines } from "./table.js";

const EDGE = 16;

/**
 * @param {{ clientX: number, clientY: number }} point
 * @returns {import("./grid.js").Place | null}
 */
export function placeUnder({ clientX, clientY }) {
  const { top, bottom } = screenEdges();
  const y = Math.max(top + 1, Math.min(clientY, bottom - EDGE));
  const cell = document.elementsFromPoint(clientX, y).map(cellOf).find(Boolean);
  if (!cell) return null;
  let line = cell.line.index;
  const last = line + cell.span - 1;
  while (line < last && lines.get(line).tr.getBoundingClientRect().bottom <= y) line++;
  const edge = DATA_COLUMNS[cell.column.kind === "details" ? DATA_COLUMNS.length - 1 : 0];
  return { line, column: DATA_COLUMNS.includes(cell.column) ? cell.column : edge };
}

/**
 * Until the button is let go. Escape calls it off.
 * @param {(point: PointerEvent) => void} onMove
 * @param {(isDropped: boolean) => void} onEnd
 */
export function followDrag(onMove, onEnd) {
  const ended = new AbortController();
  const options = { signal: ended.signal, capture: true };
  /** @type {PointerEvent | null} */
  let last = null;
  const timer = setInterval(() => {
    if (!last) return;
    const { top, bottom } = screenEdges();
    const beyond = Math.max(0, last.clientY - bottom + EDGE) + Math.min(0, last.clientY - top);
    if (!beyond) return;
    scrollDown(beyond);
    onMove(last);
  }, 30);
  /** @param {boolean} isDropped */
  const end = (isDropped) => {
    ended.abort();
    clearInterval(timer);
    onEnd(isDropped);
  };
  /** @param {PointerEvent} event */
  const move = (event) => {
    last = event;
    onMove(event);
  };
  addEventListener("pointermove", move, options);
  addEventListener("pointerup", () => end(true), options);
  addEventListener("pointercancel", () => end(false), options);
  addEventListener("keydown", ({ key }) => key === "Escape" && end(false), options);
}
