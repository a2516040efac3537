// Links into the sheet: #<column>.<node id>, #next-<column>, or the id of an essay.

import { closeDrawer } from "./drawer.js";
import { focusField } from "./fields.js";
import { emit, phone } from "./setup.js";
import { body, fieldAt } from "./table.js";
import { above, tree } from "./tree.js";
import { clearView, isFlat } from "./view.js";

function nextToFill(column) {
  const inputs = [...body.querySelectorAll(`.at-${column} .field`)];
  return inputs.find((input) => !input.textContent) ?? inputs.at(-1);
}

function follow(anchor) {
  const [column, id] = anchor.split(".");
  const node = tree.nodes.get(id);
  if (node && (node.level === "measure" || column === "controls")) {
    emit("open-row", above(node, "cause"));
    const selector = column === "controls" ? '[data-slot="controls"] .field' : `[data-key="${id}:${CSS.escape(column)}"]`;
    return focusField(document.querySelector(`#drawer ${selector}`));
  }
  if (phone.matches) closeDrawer(); // there it covers the sheet
  const next = column.match(/^next-(\w+)$/)?.[1];
  if (isFlat() && (next || (node && !fieldAt(node, column)))) clearView();
  const essay = document.querySelector(`[data-essay="${CSS.escape(column)}"]`);
  const input = next ? nextToFill(next) : node ? fieldAt(node, column) : essay;
  input?.scrollIntoView({ block: "center", inline: "nearest" });
  focusField(input);
}

export function followAddress() {
  if (location.hash.length > 1) follow(location.hash.slice(1));
}

document.getElementById("drawer").addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#"]');
  if (!link) return;
  event.preventDefault();
  follow(link.hash.slice(1));
});
addEventListener("hashchange", followAddress);
