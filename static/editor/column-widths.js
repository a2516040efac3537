// @ts-check
// The text columns share the window's width, each with room for its longest word. One that has
// been resized keeps its width, for this sheet in this browser.

import { user } from "../requests.js";
import { inStorage, readKey } from "../saving/drafts.js";
import { byId, findAll } from "../templates.js";
import { grid, textsOn } from "./grid.js";
import { scroller } from "./row-window.js";
import { on, phone, setup } from "./setup.js";

const KEY = `fmea:${user}:${setup.state.sheet.id}:widths`;
const [NARROWEST, WIDEST, LEAST_FITTED, MOST_FOR_A_WORD, PADDING] = [48, 640, 84, 190, 16];
const ROWS_READ = 100;
const KEY_STEP = 16;

const table = /** @type {HTMLTableElement} */ (byId("rows").parentElement);
const handles = findAll(table, ".resizer");
const names = handles.map((handle) => handle.dataset.column ?? "");
const pen = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

/** @type {Record<string, number>} */
const resized = readKey(KEY) ?? {};
/** @type {Record<string, number>} */
const widths = {};
let timer = 0;

/**
 * @param {string[]} texts
 * @param {string} weight
 */
function longestWord(texts, weight) {
  const { fontSize, fontFamily } = getComputedStyle(table);
  pen.font = `${weight} ${fontSize} ${fontFamily}`;
  const words = new Set(texts.flatMap((text) => text.split(/[\s-]+/)));
  const long = [...words].sort((one, other) => other.length - one.length).slice(0, 10);
  return Math.max(0, ...long.map((word) => pen.measureText(word).width));
}

/** @param {string} name */
function leastWidth(name) {
  const texts = grid.rows.slice(0, ROWS_READ).flatMap((row) => textsOn(row, name));
  const word = Math.max(longestWord(texts, "400"), longestWord([setup.headings[name]], "600"));
  return Math.max(LEAST_FITTED, Math.min(MOST_FOR_A_WORD, Math.ceil(word) + PADDING));
}

/**
 * @param {string} name
 * @param {number} width
 */
function setWidth(name, width) {
  widths[name] = width;
  findAll(table, `col[data-column="${name}"]`)[0].style.setProperty("--width", `${width}px`);
  handles[names.indexOf(name)].ariaValueNow = String(width);
}

/**
 * For the text columns together. Beside the side panel, the improved state may have to be scrolled
 * to, and then the panel begins where the measures end, so that it cuts no word.
 * @param {number} needed
 */
function room(needed) {
  const padding = Number.parseFloat(getComputedStyle(scroller).paddingLeft);
  const headings = handles.map((one) => /** @type {HTMLElement} */ (one.parentElement));
  const text = headings.reduce((sum, one) => sum + one.offsetWidth, 0);
  const whole = scroller.clientWidth - 2 * padding - (table.offsetWidth - text) - 1;
  if (whole >= needed || byId("drawer").hidden) return whole;
  const [edge, measures] = [table, headings[headings.length - 1]].map(
    (one) => one.getBoundingClientRect().right,
  );
  return whole + padding + edge - measures;
}

export function fitColumns() {
  if (phone.matches) return;
  // The neediest first, so that the others share what it leaves.
  const needs = names.map((name) => ({
    name,
    least: leastWidth(name),
    share: name === "part" ? 0.8 : 1,
  }));
  needs.sort((one, other) => other.least / other.share - one.least / one.share);
  let left = room(needs.reduce((sum, { least }) => sum + least, 0));
  let shares = needs.reduce((sum, { share }) => sum + share, 0);
  for (const { name, least, share } of needs) {
    const width = Math.max(least, Math.floor((left * share) / shares));
    [left, shares] = [left - width, shares - share];
    setWidth(name, resized[name] ?? width);
  }
  scroller.style.setProperty("--head", `${table.tHead?.offsetHeight}px`);
}

/**
 * @param {string} name
 * @param {number | null} width null to fit it again
 */
function resize(name, width) {
  if (width === null) delete resized[name];
  else resized[name] = Math.round(Math.max(NARROWEST, Math.min(WIDEST, width)));
  inStorage(() => localStorage.setItem(KEY, JSON.stringify(resized)));
  fitColumns();
}

for (const [at, handle] of handles.entries()) {
  const name = names[at];
  let offset = 0;
  handle.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    offset = widths[name] - event.clientX;
    handle.setPointerCapture(event.pointerId);
  });
  handle.addEventListener("pointermove", ({ pointerId, clientX }) => {
    if (handle.hasPointerCapture(pointerId)) resize(name, offset + clientX);
  });
  handle.addEventListener("dblclick", () => resize(name, null));
  handle.addEventListener("keydown", (event) => {
    const steps = {
      ArrowLeft: widths[name] - KEY_STEP,
      ArrowRight: widths[name] + KEY_STEP,
      Enter: null,
    };
    if (!(event.key in steps)) return;
    event.preventDefault();
    resize(name, steps[/** @type {keyof steps} */ (event.key)]);
  });
}

addEventListener("resize", fitColumns);
for (const name of ["pane", "view"]) on(name, fitColumns);
// Not while a word is typed, or the columns would shift under the caret.
on("revision", () => {
  clearTimeout(timer);
  timer = setTimeout(
    () => document.querySelector(':focus[data-mode="editing"]') || fitColumns(),
    1500,
  );
});
