// @ts-check
// While a text is typed, offers those in its column that begin the same way.

import { LEAST_TYPED, MOST_OFFERED, offer } from "../completion-list.js";
import { atEdge, readText } from "./caret.js";
import { fold, foldedValue } from "./folding.js";
import { isWindowed } from "./row-window.js";
import { activeField } from "./selection.js";
import { on } from "./setup.js";
import { allOf } from "./tree.js";
import { enter } from "./typing.js";

const REST_MS = 40; // longer than a held arrow key stays in a cell

/**
 * The column's texts, gathered once in each visit to a cell.
 * @type {{ text: string, folded: string }[] | null}
 */
let known = null;
let isEntering = false;
let timer = 0;

/** @param {import("./selection.js").Field} field */
function gather(field) {
  return /** @type {any[]} */ (allOf(field.node.level))
    .filter((node) => node !== field.node)
    .map((node) => ({ text: node.values.text, folded: foldedValue(node, "text") }));
}

/** @param {import("./selection.js").Field} field */
function offersFor(field) {
  const typed = readText(field);
  const start = fold(typed.trimStart());
  if (start.length < LEAST_TYPED || !atEdge(field, "ArrowRight")) return [];
  known ??= gather(field);
  /** @type {Set<string>} */
  const found = new Set();
  for (const { text, folded } of known) {
    if (folded.startsWith(start) && text !== typed && found.add(text).size === MOST_OFFERED) break;
  }
  return [...found];
}

/** @param {string} text */
function take(text) {
  isEntering = true;
  enter(text);
  isEntering = false;
}

on("typed", (/** @type {any} */ field) => {
  const isText = field === activeField() && field.field === "text" && !isEntering;
  offer(field, isText ? offersFor(field) : [], take);
});

// In a long sheet, gathering them would delay a key, so it is done before the typing begins.
document.addEventListener("focusin", () => {
  timer = setTimeout(() => {
    const field = activeField();
    if (field?.field === "text" && isWindowed()) known ??= gather(field);
  }, REST_MS);
});

document.addEventListener("focusout", () => {
  clearTimeout(timer);
  known = null;
});
