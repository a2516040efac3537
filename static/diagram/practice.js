// @ts-check
// A practice answer is never stored on the server, so the browser keeps it.

import { trigger } from "../requests.js";
import { add, announce, discard, drafts, startOutbox } from "../saving/outbox.js";
import { byId } from "../templates.js";
import { startBuilder, treeData, treeInWords } from "./tree-builder.js";

const form = /** @type {HTMLFormElement} */ (byId("answer-form"));
const NAMES = ["value", "working", "fault_tree"];

/** @param {boolean} isChecked then nobody needs to be warned about it when logging out */
function keep(isChecked) {
  form.fault_tree.value = JSON.stringify(treeData());
  const fields = Object.fromEntries(NAMES.map((name) => [name, form[name].value]));
  const text = [fields.value, fields.working, treeInWords(treeData())].filter(Boolean).join("\n");
  for (const earlier of [...drafts]) discard(earlier);
  add({ local: true, fields, text: isChecked ? "" : text });
  announce();
}

const drawTree = () => trigger(byId("tree-picture"), "refresh");

const kept = drafts.at(-1)?.fields;
if (kept) {
  for (const name of NAMES) form[name].value = kept[name];
  drawTree();
}
startBuilder(JSON.parse(form.fault_tree.value), () => {
  keep(false);
  drawTree();
});
startOutbox({ receive() {}, commit() {}, isTyping: () => false, isBehind: () => false });

form.addEventListener("input", () => keep(false));
// Enter in the value must not check half an answer.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target instanceof HTMLInputElement) event.preventDefault();
});
form.addEventListener("submit", ({ submitter }) => submitter?.id === "check" && keep(true));
