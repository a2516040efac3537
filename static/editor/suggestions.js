// @ts-check
// "What else could fail?": the side panel's list of typical modes and causes, and adding one.

import { onHtmx, trigger } from "../requests.js";
import { byId, findAll } from "../templates.js";
import { addChild, ghostSteps } from "./actions.js";
import { openPane, showPane } from "./drawer.js";
import { submit } from "./edits.js";
import { fold } from "./folding.js";
import { newId } from "./ids.js";
import { gettext, on, phone } from "./setup.js";
import { showToast } from "./toast.js";
import { children, childrenOrGhost, isBlank, isDeleted } from "./tree.js";
import { undo } from "./undo.js";

/** @typedef {import("./grid.js").SheetNode} SheetNode */

const list = byId("suggestions");
const pane = /** @type {HTMLElement} */ (list.parentElement);

/**
 * The function that modes are added under.
 * @type {SheetNode}
 */
let target = null;

/**
 * @param {SheetNode[]} nodes
 * @param {string} text
 */
const withText = (nodes, text) =>
  nodes.find(({ values }) => fold(values.text).trim() === fold(text));

/** @param {SheetNode} mode */
const causesOf = (mode) =>
  children(mode, "effect").flatMap((/** @type {SheetNode} */ effect) => children(effect, "cause"));

function tickThosePresent() {
  if (openPane() !== "suggestions") return;
  if (isDeleted(target) && !target.ghost) return showPane(null);
  for (const button of findAll(list, "[data-mode]")) {
    const mode = withText(children(target, "mode"), button.dataset.mode ?? "");
    const { cause } = button.dataset;
    button.ariaDisabled = String(Boolean(mode && (!cause || withText(causesOf(mode), cause))));
  }
}

/**
 * One edit. A node that was left blank, such as a new sheet's first mode, gives up its place.
 * @param {SheetNode} parent
 * @param {string} level
 * @param {object} content
 */
function addFromLibrary(parent, level, content) {
  const blank = children(parent, level).find(isBlank);
  const add = { action: "add", level, id: newId(), parent: parent.id, content, from_library: true };
  submit([
    ...ghostSteps(parent),
    add,
    ...(blank ? [{ action: "delete", level, id: blank.id }] : []),
  ]);
}

list.addEventListener("click", (event) => {
  const button = /** @type {HTMLElement} */ (event.target).closest("button");
  if (button?.name === "own") {
    if (phone.matches) showPane(null);
    button.blur(); // so that the focus goes to the table
    addChild(target, "mode");
  }
  if (!button?.dataset.mode || button.ariaDisabled === "true") return;
  const { mode: text, cause } = button.dataset;
  const mode = withText(children(target, "mode"), text);
  const effects = cause ? [{ id: newId(), causes: [{ id: newId(), text: cause }] }] : [];
  if (mode) addFromLibrary(childrenOrGhost(mode, "effect")[0], "cause", { text: cause });
  else addFromLibrary(target, "mode", { text, effects });
  showToast(
    gettext("Added “%(name)s”. Its effect and its ratings are yours to fill in.", {
      name: cause ?? text,
    }),
    undo,
  );
});

onHtmx(list, "configRequest", ({ elt, formData }) => {
  if (elt !== list) return;
  formData.set("part", target.parent.values.text.slice(0, 200));
  formData.set("function", target.values.text.slice(0, 200));
});
onHtmx(list, "afterSettle", tickThosePresent);
on("drawn", tickThosePresent);

on("suggest", (/** @type {SheetNode} */ node) => {
  target = node;
  const names = [node.parent, node].map(({ values }) => values.text.split("\n")[0]);
  findAll(pane, "[data-about]")[0].textContent = names.filter(Boolean).join(" › ");
  list.replaceChildren();
  trigger(list, "refresh");
  showPane("suggestions");
  pane.focus({ preventScroll: true });
});
