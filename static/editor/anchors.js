// Links into the sheet: #<column>.<node id>, #next-<column>, or the id of an essay.

import { closeDrawer } from "./drawer.js";
import { focusField } from "./fields.js";
import { columnNamed, continues, grid, hasField, placeShowing } from "./grid.js";
import { textAt } from "./range-edits.js";
import { emit, phone } from "./setup.js";
import { goTo } from "./table.js";
import { above, tree } from "./tree.js";
import { clearView, isFlat } from "./view.js";

function nextToFill(column) {
  const places = [...grid.lines, grid.spare].map((_row, line) => ({ line, column })).filter((one) => hasField(one) && !continues(one));
  return places.find((place) => !textAt(place)) ?? places.at(-1);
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
