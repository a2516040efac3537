// @ts-check
// While a text is typed, offers those in its column that begin the same way. Only ↓ and then
// Enter or Tab, or a click, takes one.

import { byId, fromTemplate } from "../templates.js";
import { atEdge, readText } from "./caret.js";
import { placeNear } from "./dom.js";
import { fold, foldedValue } from "./folding.js";
import { activeField } from "./selection.js";
import { on } from "./setup.js";
import { allOf } from "./tree.js";
import { enter } from "./typing.js";

const [LEAST_TYPED, MOST_OFFERED] = [2, 5];

const list = byId("completions");
/**
 * The column's texts, gathered once in each visit to a cell.
 * @type {{ text: string, folded: string }[] | null}
 */
let known = null;
let chosen = -1;
let isEntering = false;

/** @param {import("./selection.js").Field} field */
function offersFor(field) {
  const typed = readText(field);
  const start = fold(typed.trimStart());
  if (start.length < LEAST_TYPED || !atEdge(field, "ArrowRight")) return [];
  known ??= /** @type {any[]} */ (allOf(field.node.level))
    .filter((node) => node !== field.node)
    .map((node) => ({ text: node.values.text, folded: foldedValue(node, "text") }));
  /** @type {Set<string>} */
  const found = new Set();
  for (const { text, folded } of known) {
    if (folded.startsWith(start) && text !== typed && found.add(text).size === MOST_OFFERED) break;
  }
  return [...found];
}

/** @param {number} index -1 for none */
function choose(index) {
  chosen = index;
  for (const [at, option] of [...list.children].entries())
    option.ariaSelected = String(at === index);
  if (index < 0) activeField()?.removeAttribute("aria-activedescendant");
  else activeField()?.setAttribute("aria-activedescendant", `completion-${index}`);
}

function close() {
  choose(-1);
  list.hidden = true;
}

/** @param {Element} option */
function accept(option) {
  isEntering = true;
  enter(option.textContent);
  isEntering = false;
  close();
}

on("typed", (/** @type {any} */ field) => {
  const offers =
    field === activeField() && field.field === "text" && !isEntering ? offersFor(field) : [];
  close();
  if (!offers.length) return;
  const options = offers.map((text, at) =>
    Object.assign(fromTemplate("completion"), { id: `completion-${at}`, textContent: text }),
  );
  list.replaceChildren(...options);
  list.hidden = false;
  field.setAttribute("aria-autocomplete", "list");
  field.setAttribute("aria-controls", list.id);
  placeNear(list, field.getBoundingClientRect());
});

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key } = event;
  if (list.hidden || event.isComposing || event.shiftKey) return;
  const isPlain = !event.ctrlKey && !event.metaKey && !event.altKey;
  if (isPlain && key === "ArrowDown") choose(Math.min(chosen + 1, list.children.length - 1));
  else if (chosen >= 0 && key === "ArrowUp") choose(chosen - 1);
  else if (chosen >= 0 && key === "Escape") close();
  else {
    // Enter and Tab then move on, as ever.
    if (chosen >= 0 && (key === "Enter" || key === "Tab")) accept(list.children[chosen]);
    else close();
    return;
  }
  event.preventDefault();
}

document.addEventListener("keydown", onKey, true);
document.addEventListener("focusout", () => {
  close();
  known = null;
});
document.addEventListener("wheel", close, { passive: true });
list.addEventListener("mousedown", (event) => {
  event.preventDefault();
  const option = /** @type {Element} */ (event.target).closest('[role="option"]');
  if (option) accept(option);
});
