// Draws the sheet, reusing what is on the page, so that focus, caret and scroll stay put.

import { draw, makeCell } from "./cells.js";
import { Recycler, arrange, setAttribute } from "./dom.js";
import { focusField } from "./fields.js";
import { COLUMNS, ROW_LEVELS, allRows, linesOf, spareLine } from "./layout.js";
import { emit, on, phone } from "./setup.js";
import { children } from "./tree.js";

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
  const rows = allRows();
  lines = [...linesOf(rows), spareLine(rows.at(-1))].filter(Boolean);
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

/** The field in which one starts to type into this node. */
export function fieldOf(node, field = "text") {
  if (node.level === "round" && field === "text") {
    const chosen = children(node, "measure").find((measure) => measure.values.chosen);
    return chosen ? fieldOf(chosen) : cellAt(lines.findIndex((one) => one.round === node), "measure")?.td.input;
  }
  return body.querySelector(`[data-key="${node.id}:${field}"]`);
}

on("structure", drawTable);
phone.addEventListener("change", drawTable);

on("go-to", (node) => {
  const active = document.activeElement;
  if (active.closest("#drawer")) return; // the panel takes the focus there itself
  focusField(active.node === node ? active : fieldOf(node));
});

// The whole cell is the target, however little text it has.
body.addEventListener("mousedown", (event) => {
  const td = event.target.closest("td");
  if (!td?.input || event.button || event.target.closest(".field, button, .problem")) return;
  event.preventDefault();
  if (event.target.closest(".note")) emit("open-row", td.cell.line.row.cause);
  else focusField([...td.querySelectorAll(".field")].at(-1));
});
