// The answer to an exercise saves by itself.

import "../saving/refusals.js";

import { describers, save, seenValue, startInputs } from "../saving/inputs.js";
import { showTree, startBuilder, treeData, treeInWords } from "./tree-builder.js";

const form = document.getElementById("answer-form");
const tree = form.elements.fault_tree;

/** Why the last hand-in was refused no longer applies to a changed answer. */
function dropRefusal() {
  for (const notice of document.querySelectorAll("main > p.notice.error")) notice.remove();
}

describers.fault_tree = (text) => treeInWords(JSON.parse(text));
startBuilder(JSON.parse(tree.value), () => {
  tree.value = JSON.stringify(treeData());
  save(tree);
  dropRefusal();
});
tree.addEventListener("shown", () => showTree(JSON.parse(tree.value)));
startInputs();

form.addEventListener("input", dropRefusal);
form.addEventListener("submit", () => {
  for (const name of ["value", "working", "fault_tree"]) form.elements[`expected_${name}`].value = seenValue(name);
});
// Enter in the value must not hand in half an answer.
form.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("input") && event.preventDefault());
