// @ts-check
// Which rows of a long sheet are on the page. Gaps as tall as the others keep the scroll bar true.

import { byId, fromTemplate } from "../templates.js";
import { grid } from "./grid.js";
import { phone } from "./setup.js";

const DRAWN_WHOLE = 100;
const MARGIN = 10; // rows drawn beyond each edge of the screen
const LEAST_MARGIN = 3;

const body = byId("rows");
export const scroller = /** @type {HTMLElement} */ (body.closest(".scroller"));

export const shown = { from: 0, to: 0, isPrinting: false };

/**
 * By cause. A row that was never drawn counts as `typical`.
 * @type {WeakMap<object, number>}
 */
let heights = new WeakMap();
let typical = 0;

export const isWindowed = () => grid.rows.length > DRAWN_WHOLE && !shown.isPrinting;

/** @param {number} index */
const heightOf = (index) => heights.get(grid.rows[index].cause) ?? (typical || 50);

/**
 * @param {number} from
 * @param {number} to
 */
function heightBetween(from, to) {
  let sum = 0;
  for (let index = from; index < to; index++) sum += heightOf(index);
  return sum;
}

/** The part of the screen in which rows can be seen. */
export function screenEdges() {
  if (phone.matches) return { top: 0, bottom: innerHeight };
  const { top, bottom } = scroller.getBoundingClientRect();
  return { top: top + (body.previousElementSibling?.clientHeight ?? 0), bottom };
}

/** @param {number} distance */
export function scrollDown(distance) {
  if (Math.abs(distance) >= 1) (phone.matches ? window : scroller).scrollBy(0, distance);
}

export function measure() {
  /** @type {Map<object, number>} */
  const found = new Map();
  const trs = /** @type {any[]} */ ([...body.children]);
  const tops = [
    ...trs.map((tr) => tr.getBoundingClientRect().top),
    body.getBoundingClientRect().bottom,
  ];
  trs.forEach(({ line }, at) => {
    const cause = line?.row.cause;
    if (cause) found.set(cause, (found.get(cause) ?? 0) + tops[at + 1] - tops[at]);
  });
  for (const [cause, height] of found) heights.set(cause, height);
  if (typical || !found.size) return;
  typical = [...found.values()].reduce((sum, height) => sum + height) / found.size;
  for (const { gap, firstElementChild } of trs.filter((tr) => tr.gap)) {
    firstElementChild.style.height = `${heightBetween(gap.from, gap.to)}px`;
  }
}

export function forgetHeights() {
  [heights, typical] = [new WeakMap(), 0];
}

/**
 * The row that is this far below a row's top, or above it if the distance is negative.
 * @param {number} start
 * @param {number} distance
 */
export function rowFrom(start, distance) {
  let [index, left] = [start, distance];
  while (left < 0 && index > 0) left += heightOf(--index);
  while (index < grid.rows.length - 1 && left >= heightOf(index)) left -= heightOf(index++);
  return index;
}

/** @param {number} index */
export const topOfRow = (index) => body.getBoundingClientRect().top + heightBetween(0, index);

export const firstInSight = () => rowFrom(0, screenEdges().top - topOfRow(0));

/** @param {number} first the row at the top of the screen */
export function moveWindow(first) {
  const { length } = grid.rows;
  const from = Math.max(0, Math.min(first, rowFrom(length, -innerHeight)) - MARGIN);
  const to = Math.min(length, rowFrom(first, innerHeight) + MARGIN);
  Object.assign(shown, isWindowed() ? { from, to } : { from: 0, to: length });
}

export function isRunningOut() {
  if (!isWindowed()) return false;
  const first = firstInSight();
  const [from, to] = [first - LEAST_MARGIN, rowFrom(first, innerHeight) + LEAST_MARGIN];
  return Math.max(0, from) < shown.from || Math.min(grid.rows.length, to) > shown.to;
}

/**
 * A line that stands for these rows.
 * @param {number} from
 * @param {number} to
 */
export function gapFor(from, to) {
  const tr = Object.assign(fromTemplate("gap"), { gap: { from, to } });
  /** @type {HTMLElement} */ (tr.firstElementChild).style.height = `${heightBetween(from, to)}px`;
  return tr;
}
