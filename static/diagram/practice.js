// @ts-check
// A practice answer is never stored on the server, so the browser keeps it.

import { onHtmx, trigger } from "../requests.js";
import { add, announce, discard, drafts, startOutbox } from "../saving/outbox.js";
import { byId, findAll } from "../templates.js";
import { startBuilder, treeData, treeInWords } from "./tree-builder.js";

const form = /** @type {HTMLFormElement} */ (byId("answer-form"));
const STEPS = findAll(byId("own-steps"), "input").map((input) => input.getAttribute("name") ?? "");
const NAMES = ["value", "working", "fault_tree", ...STEPS];

/** @param {boolean} isChecked then nobody needs to be warned about it when logging out */
function keep(isChecked) {
  form.fault_tree.value = JSON.stringify(treeData());
  const fields = Object.fromEntries(NAMES.map((name) => [name, form[name].value]));
  const texts = ["value", ...STEPS, "working"].map((name) => fields[name]);
  const text = [...texts, treeInWords(treeData())].filter(Boolean).join("\n");
  for (const earlier of [...drafts]) discard(earlier);
  add({ local: true, fields, text: isChecked ? "" : text });
  announce();
}

/** @type {Set<string>} */
const changedSinceAsking = new Set();

function markInputs() {
  for (const name of ["value", ...STEPS]) {
    form[name].ariaInvalid = document.querySelector(`[data-faults="${name}"]`) && "true";
  }
}

/** @param {string} name what was said about this input is no longer known to be true */
function outdateFeedback(name) {
  changedSinceAsking.add(name);
  for (const said of findAll(document, `[data-about~="${name}"], #told .notice, #hinted .notice`)) {
    // One mistake in a tree can take several edits to mend, so its explanation stays.
    if (said.matches("[data-keep]")) {
      for (const [index, state] of findAll(said, ".state").entries()) state.hidden = index === 0;
    } else said.remove();
  }
  document.querySelector("#verdict:not(:has(*))")?.remove();
  markInputs();
}

const drawTree = () => trigger(byId("tree-picture"), "refresh");

const kept = drafts.at(-1)?.fields;
if (kept) {
  for (const name of NAMES) form[name].value = kept[name] ?? "";
  if (STEPS.some((name) => kept[name])) byId("own-steps").setAttribute("open", "");
  drawTree();
}
startBuilder(JSON.parse(form.fault_tree.value), () => {
  keep(false);
  outdateFeedback("fault_tree");
  drawTree();
});
startOutbox({ receive() {}, commit() {}, isTyping: () => false, isBehind: () => false });

form.addEventListener("input", ({ target }) => {
  keep(false);
  outdateFeedback(/** @type {HTMLInputElement} */ (target).name);
});
onHtmx(form, "beforeSend", ({ elt }) => elt === form && changedSinceAsking.clear());
// The marks are about what was sent, and the student may have typed on since.
onHtmx(byId("told"), "afterSwap", () => {
  for (const name of changedSinceAsking) outdateFeedback(name);
  markInputs();
});
// Enter in the value must not check half an answer.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target instanceof HTMLInputElement) event.preventDefault();
});
form.addEventListener("submit", ({ submitter }) => submitter?.id === "check" && keep(true));
