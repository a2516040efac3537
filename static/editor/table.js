// Draws the sheet, reusing what is on the page, so that focus, caret and scroll stay put.

import { SHOWS_RESULTS, draw, makeCell } from "./cells.js";
import { Recycler, arrange, setAttribute } from "./dom.js";
import { focusField } from "./fields.js";
import { COLUMNS, ROW_LEVELS, allRows, linesOf, spareLine } from "./layout.js";
import { emit, on, phone } from "./setup.js";
import { inView, isFlat } from "./view.js";

export const body = document.getElementById("rows");

const cells = new Recycler();
let lines = [];

/** What a phone's card leaves out, because an earlier card has it. */
function contextOf({ row, cells: own, spare, roundIndex }) {
  if (spare || roundIndex) return "";
  const shared = ROW_LEVELS.filter((level) => !own.some((cell) => cell.column.name === level));
  return shared.map((level) => row[level].values.text.split("\n")[0] || "…").join(" › ");
}

export function drawTable() {
  const rows = inView(allRows());
  lines = [...linesOf(rows, isFlat()), !isFlat() && spareLine(rows.at(-1))].filter(Boolean);
  const focused = body.contains(document.activeElement) && document.activeElement.closest("td");
  const before = focused && { line: focused.cell.line.index, column: focused.cell.column };
  const taken = new Set(focused ? [focused.parentNode] : []);
  const trs = lines.map((line, index) => {
    line.index = index;
    const tds = line.cells.map((cell) => {
      cell.td = cells.get(cell.key, () => makeCell(cell));
      draw(cell.td, cell);
      return cell.td;
    });
    // The focused cell's tr goes wherever that cell goes, because moving the cell would blur it.
    let tr = tds.includes(focused) ? focused.parentNode : tds.at(-1).parentNode;
    if (!tds.includes(focused) && (!tr || taken.has(tr))) tr = document.createElement("tr");
    taken.add(tr);
    return { tr, tds, line };
  });
  for (const { tr, tds, line } of trs) {
    arrange(tr, tds);
    setAttribute(tr, "class", line.spare ? "spare" : line.roundIndex ? "later-round" : "");
    setAttribute(tr, "data-context", phone.matches && contextOf(line));
  }
  arrange(body, trs.map(({ tr }) => tr));
  cells.finish();
  if (before && !body.contains(document.activeElement)) refocus(before);
  emit("drawn");
}

/** The focused cell is gone, so the focus goes to what has taken its place. */
function refocus({ line, column }) {
  focusField(nearestField(Math.min(line, lines.length - 1), column.name));
}

export const lineCount = () => lines.length;

/** The cell that covers this place. It may start on an earlier line. */
export function cellAt(line, name) {
  for (let index = line; index >= 0; index--) {
    const cell = lines[index].cells.find((one) => one.column.name === name);
    if (cell) return index + cell.span > line ? cell : null;
  }
  return null;
}

/** The field at this place, or else the nearest to the left of it. */
export function nearestField(line, name) {
  const names = COLUMNS.map((column) => column.name);
  const leftwards = names.slice(0, names.indexOf(name) + 1).reverse();
  return leftwards.map((one) => cellAt(line, one)?.td.input).find(Boolean);
}

/** The field in this column, on the first line that shows this node. */
export function fieldAt(node, column) {
  const line = lines.findIndex(({ row, round }) => round === node || row[node.level] === node);
  return cellAt(line, column)?.td.input;
}

/** The field in which one starts to type into this node. */
function fieldOf(node) {
  if (node.level === "round") return fieldAt(node, "measure");
  return body.querySelector(`[data-key="${node.id}:text"]`);
}

on("structure", drawTable);
on("results", (ids) => {
  const changed = new Set(ids);
  for (const line of lines.filter(({ row }) => changed.has(row.cause?.id))) {
    for (const cell of line.cells) if (SHOWS_RESULTS.has(cell.column.kind)) draw(cell.td, cell);
  }
});
phone.addEventListener("change", drawTable);

on("go-to", (node) => {
  const active = document.activeElement;
  if (active.closest("#drawer")) return; // the panel takes the focus there itself
  focusField(active.node === node ? active : fieldOf(node));
});

// The whole cell is the target, however little text it has.
body.addEventListener("mousedown", (event) => {
  const td = event.target.closest("td");
  if (!td || event.button || event.target.closest(".field, button, .problem")) return;
  if (!td.input && !td.matches(".result[data-band]")) return;
  event.preventDefault();
  if (!td.input || event.target.closest(".note")) emit("open-row", td.cell.line.row.cause);
  else focusField([...td.querySelectorAll(".field")].at(-1));
});
