// Links into the sheet: #<column>.<node id>, #value.<node id>.<field>, #next-<column>, or the id of an essay.

import { closeDrawer } from "./drawer.js";
import { focusField } from "./fields.js";
import { columnNamed, continues, grid, hasField, placeShowing } from "./grid.js";
import { textAt } from "./range-edits.js";
import { emit, phone } from "./setup.js";
import { goTo, goToValue } from "./table.js";
import { above, childrenOrGhost, isDeleted, tree } from "./tree.js";
import { clearView, isFlat } from "./view.js";

function nextToFill(column) {
  const places = [...grid.lines, grid.spare].map((_row, line) => ({ line, column })).filter((one) => hasField(one) && !continues(one));
  return places.find((place) => !textAt(place)) ?? places.at(-1);
}

export const isOnlyInPanel = (node, field) => ["system_text", "rationale", "owner", "due", "status", "notes"].includes(field) || node.level === "control" || node.values.chosen === false;

/** Also to one that is filtered out, or that only the row's panel shows. */
export function goToAnyValue(id, field) {
  const node = tree.nodes.get(id);
  if (!node || isDeleted(node) || !(field in node.values)) return;
  if (isFlat()) clearView();
  if (isOnlyInPanel(node, field)) emit("open-row", above(node, "cause") ?? childrenOrGhost(node, "cause")[0]);
  else {
    if (phone.matches) closeDrawer();
    document.activeElement.blur(); // or a link in the panel would keep the focus there
  }
  goToValue(id, field);
  document.activeElement.scrollIntoView({ block: "center", inline: "nearest" });
}

function follow(anchor) {
  const [column, id, field] = anchor.split(".");
  if (column === "value") return goToAnyValue(id, field);
  const node = tree.nodes.get(id);
  if (node && (node.level === "measure" || column === "controls")) {
    emit("open-row", above(node, "cause"));
    const selector = column === "controls" ? '[data-slot="controls"] .field' : `[data-key="${id}:${CSS.escape(column)}"]`;
    return focusField(document.querySelector(`#drawer ${selector}`));
  }
  if (phone.matches) closeDrawer(); // there it covers the sheet
  const next = column.match(/^next-(\w+)$/)?.[1];
  if (isFlat() && (next || (node && !placeShowing(node, columnNamed(column))))) clearView();
  const essay = document.querySelector(`[data-essay="${CSS.escape(column)}"]`);
  const place = columnNamed(next) ? nextToFill(columnNamed(next)) : node && placeShowing(node, columnNamed(column));
  if (place && hasField(place)) goTo(place);
  else if (essay) focusField(essay);
  else return;
  document.activeElement.scrollIntoView({ block: "center", inline: "nearest" });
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
