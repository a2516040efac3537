// Draws the sheet, reusing what is on the page, so that focus, caret and scroll stay put.

import { SHOWS_RESULTS, draw, makeCell } from "./cells.js";
import { Recycler, arrange, setAttribute } from "./dom.js";
import { focusField } from "./fields.js";
import { COLUMNS, ROW_LEVELS, allRows, linesOf, spareLine } from "./layout.js";
import { emit, on, phone, setup } from "./setup.js";
import { isDeleted } from "./tree.js";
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
  lines = [...linesOf(rows, isFlat()), setup.editable && !isFlat() && spareLine(rows.at(-1))].filter(Boolean);
  const focused = body.contains(document.activeElement) && document.activeElement.closest("td");
  const before = focused && { line: focused.cell.line.index, column: focused.cell.column };
  const keepInPlace = holdScroll(focused);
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
    tr.toggleAttribute("data-deleted", !line.spare && isDeleted(line.round));
    setAttribute(tr, "data-context", phone.matches && contextOf(line));
  }
  arrange(body, trs.map(({ tr }) => tr));
  cells.finish();
  if (before && !body.contains(document.activeElement)) refocus(before);
  emit("drawn");
  keepInPlace();
}

/** Rows that come or go above the focused cell must not move it on the screen. */
function holdScroll(td) {
  const top = td && td.getBoundingClientRect().top;
  const inSight = td && top > 0 && top < innerHeight;
  return () => {
    if (!inSight || !td.isConnected) return;
    const scroller = phone.matches ? window : body.closest(".scroller");
    if (scroller.scrollTop || scroller.scrollY) scroller.scrollBy(0, td.getBoundingClientRect().top - top);
  };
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

/** The first line that shows this node. */
export function lineOf(node) {
  return lines.find(({ row, round }) => round === node || row[node.level] === node);
}

export const fieldAt = (node, column) => cellAt(lineOf(node)?.index ?? -1, column)?.td.input;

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
  if (td.dataset.comments) return emit("comment-on", td.cell.line.row);
  if (!td.input && !td.matches(".result[data-band]")) return;
  event.preventDefault();
  if (!td.input || event.target.closest(".note")) emit("open-row", td.cell.line.row.cause);
  else focusField([...td.querySelectorAll(".field")].at(-1));
});
