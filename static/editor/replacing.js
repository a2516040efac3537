// @ts-check
// Ctrl+F and Ctrl+H open the search, which can replace what it finds.

import { commandKey } from "../shortcuts.js";
import { byId } from "../templates.js";
import { fold, foldedValue, replaceFolded } from "./folding.js";
import { columnNamed, grid } from "./grid.js";
import { ROW_LEVELS } from "./layout.js";
import { Changes } from "./range-edits.js";
import { gettext } from "./setup.js";
import { goTo } from "./table.js";
import { showToast } from "./toast.js";
import { undo } from "./undo.js";
import { TEXT_FIELDS, clearView, nodesOf, openSearch } from "./view.js";

const form = /** @type {HTMLFormElement} */ (byId("view"));
const replacement = /** @type {HTMLInputElement | null} */ (document.getElementById("replacement"));
const button = document.getElementById("replace-all");

function replaceAll() {
  const wanted = fold(form.q.value.trim());
  if (!wanted || !replacement) return;
  const changes = new Changes();
  for (const row of grid.rows) {
    for (const node of nodesOf(row)) {
      for (const field of TEXT_FIELDS.filter((one) => foldedValue(node, one).includes(wanted))) {
        const text = replaceFolded(node.values[field], wanted, replacement.value);
        const problem = changes.set(node, field, text);
        const column = columnNamed(node.level) ?? columnNamed("cause");
        if (problem && column) changes.warn({ line: row.firstLine, column }, text, problem);
      }
    }
  }
  button?.focus(); // where Ctrl+Z undoes the replacing, and not the typing
  const count = changes.apply();
  showToast(changes.report(gettext("Cells changed: %(count)s.", { count })), count ? undo : null);
}

function goToFirstFound() {
  const [row] = grid.rows;
  const [word] = fold(form.q.value).trim().split(/\s+/);
  const level = row && ROW_LEVELS.find((one) => foldedValue(row[one], "text").includes(word));
  if (row) goTo({ line: 0, column: columnNamed(level ?? "cause") });
}

button?.addEventListener("click", replaceAll);

form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target === replacement) replaceAll();
  else if (event.key === "Enter" && event.target === form.q) goToFirstFound();
  else if (event.key === "Escape") clearView({ closing: true });
  else return;
  event.preventDefault();
});

document.addEventListener("keydown", (event) => {
  const key = event.shiftKey ? null : commandKey(event);
  // A second Ctrl+F opens the browser's own search. On a Mac, Ctrl+F and Ctrl+H edit text.
  if (key === "f" ? event.target === form.q : key !== "h") return;
  if (navigator.platform.startsWith("Mac") && (key === "h" || event.ctrlKey)) return;
  event.preventDefault();
  form.classList.toggle("for-replacing", key === "h");
  openSearch();
  (key === "h" && form.q.value && replacement ? replacement : form.q).select();
});
