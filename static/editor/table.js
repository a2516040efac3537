// Draws the sheet, reusing what is on the page, so that focus, caret and scroll stay put.

import { SHOWS_RESULTS, draw, makeCell } from "./cells.js";
import { Recycler, arrange, setAttribute } from "./dom.js";
import { fieldsOf, focusField } from "./fields.js";
import { DATA_COLUMNS, columnNamed, grid, hasField, markOf, placeOf, placeShowing, rebuild } from "./grid.js";
import { ROW_LEVELS, linesOf } from "./layout.js";
import * as rowWindow from "./row-window.js";
import { emit, on, phone } from "./setup.js";
import { isDeleted, tree } from "./tree.js";
import { isFlat } from "./view.js";

export const body = document.getElementById("rows");

const HEADING_LINES = 2;
const cells = new Recycler();
const { shown } = rowWindow;

/** Those on the page, by their index in the grid. */
export const lines = new Map();

/** What a phone's card leaves out, because an earlier card has it. */
function contextOf({ row, cells: own, spare, roundIndex }) {
  if (spare || roundIndex) return "";
  const shared = ROW_LEVELS.filter((level) => !own.some((cell) => cell.column.name === level));
  return shared.map((level) => row[level].values.text.split("\n")[0] || "…").join(" › ");
}

/** The window's lines. The cursor's row is drawn too, or the focus would be lost with it. */
function linesToDraw() {
  const inWindow = linesOf(grid.rows.slice(shown.from, shown.to), isFlat());
  const row = grid.lines[placeOf(grid.cursor)?.line];
  if (!row || (row.index >= shown.from && row.index < shown.to)) return inWindow;
  const apart = linesOf([row], isFlat());
  const keys = new Set(apart[0].cells.map(({ key }) => key));
  for (const cell of inWindow.flatMap((line) => line.cells)) if (keys.has(cell.key)) cell.key += ":again";
  return row.index < shown.from ? [...apart, ...inWindow] : [...inWindow, ...apart];
}

function withGaps(drawn) {
  let next = 0;
  const gapTo = (index) => (index > next ? [rowWindow.gapFor(next, index)] : []);
  const trs = drawn.flatMap(({ tr, row }) => {
    const index = row.index ?? grid.rows.length;
    const gap = gapTo(index);
    next = index + 1;
    return [...gap, tr];
  });
  return [...trs, ...gapTo(grid.rows.length)];
}

/** `first` is the row at the top of the screen. */
function drawRows(first) {
  rowWindow.moveWindow(first);
  const drawn = [...linesToDraw(), grid.spare].filter(Boolean);
  const focused = body.contains(document.activeElement) && document.activeElement.closest("td");
  const taken = new Set(focused ? [focused.parentNode] : []);
  lines.clear();
  for (const line of drawn) {
    line.index ??= line.row.firstLine + line.roundIndex;
    lines.set(line.index, line);
    const tds = line.cells.map((cell) => {
      cell.td = cells.get(cell.key, () => makeCell(cell));
      draw(cell.td, cell);
      return cell.td;
    });
    // The focused cell's tr goes wherever that cell goes, because moving the cell would blur it.
    let tr = tds.includes(focused) ? focused.parentNode : tds.at(-1).parentNode;
    if (!tds.includes(focused) && (!tr || taken.has(tr))) tr = document.createElement("tr");
    taken.add(tr);
    line.tr = Object.assign(tr, { line });
  }
  for (const line of drawn) {
    const { tr } = line;
    arrange(tr, line.cells.map(({ td }) => td));
    setAttribute(tr, "class", line.spare ? "spare" : line.roundIndex ? "later-round" : "");
    setAttribute(tr, "aria-rowindex", String(HEADING_LINES + line.index + 1));
    tr.toggleAttribute("data-deleted", !line.spare && isDeleted(line.round));
    setAttribute(tr, "data-context", phone.matches && contextOf(line));
  }
  arrange(body, withGaps(drawn));
  setAttribute(body.parentNode, "aria-rowcount", String(HEADING_LINES + grid.lines.length + Number(Boolean(grid.spare))));
  cells.finish();
  if (rowWindow.isWindowed()) rowWindow.measure();
}

/** Draw again after `change`, and keep the row at the top of the screen where it is. */
function redraw(change) {
  const wasWindowed = rowWindow.isWindowed();
  if (wasWindowed) rowWindow.measure();
  const focused = body.contains(document.activeElement) && document.activeElement.closest("td");
  const before = focused && { line: focused.cell.line.index, column: focused.cell.column };
  const keepFocusInPlace = change && holdScroll(focused);
  let first = wasWindowed ? rowWindow.firstInSight() : 0;
  const top = wasWindowed && rowWindow.topOfRow(first);
  const cause = first && grid.rows[first].cause;
  change?.();
  if (change && cause) first = grid.rows.find((row) => row.cause === cause)?.index ?? Math.max(0, Math.min(first, grid.rows.length - 1));
  drawRows(first);
  if (wasWindowed && rowWindow.isWindowed()) rowWindow.scrollDown(rowWindow.topOfRow(first) - top);
  if (before && !body.contains(document.activeElement)) refocus(before);
  emit("drawn");
  keepFocusInPlace?.();
}

export const drawTable = () => redraw(rebuild);

/** Rows that come or go above the focused cell must not move it on the screen. */
function holdScroll(td) {
  const top = td && td.getBoundingClientRect().top;
  const inSight = td && top > 0 && top < innerHeight;
  return () => {
    const isScrolled = rowWindow.scroller.scrollTop || scrollY;
    if (inSight && td.isConnected && isScrolled) rowWindow.scrollDown(td.getBoundingClientRect().top - top);
  };
}

/** The focused cell is gone, so the focus goes to what has taken its place. */
function refocus({ line, column }) {
  goTo(nearestField({ line: Math.min(line, grid.spare?.index ?? grid.lines.length - 1), column }));
}

/** The drawn cell that covers this place. It may start on an earlier line. */
export function cellAt(line, name) {
  for (let index = line; lines.has(index); index--) {
    const cell = lines.get(index).cells.find((one) => one.column.name === name);
    if (cell) return index + cell.span > line ? cell : null;
  }
  return null;
}

/** This place if it has a field, or else the nearest to the left of it that has. */
export function nearestField({ line, column }) {
  const leftwards = DATA_COLUMNS.slice(0, DATA_COLUMNS.indexOf(column) + 1).reverse();
  return leftwards.map((one) => ({ line, column: one })).find(hasField);
}

/** The first drawn line that shows this node. */
export function lineOf(node) {
  return [...lines.values()].find(({ row, round }) => round === node || row[node.level] === node);
}

/** Bring a line onto the page, and into sight. */
export function reveal(line) {
  const index = grid.lines[line]?.index ?? grid.rows.length - 1;
  const isFar = index >= 0 && (index < shown.from || index >= shown.to);
  if (isFar) {
    drawRows(rowWindow.rowFrom(index, -innerHeight / 2));
    emit("drawn");
  }
  if (isFar || !phone.matches) lines.get(line).tr.scrollIntoView({ block: isFar ? "center" : "nearest" });
}

/** Put the cursor at a place. `pick` chooses among the fields of a cell with several measures. */
export function goTo(place, pick = (fields) => fields[0]) {
  if (!place) return;
  grid.cursor = markOf(place);
  reveal(place.line);
  const fields = [...cellAt(place.line, place.column.name).td.querySelectorAll(".field")];
  focusField(pick(fields) ?? fields[0]);
  emit("cursor");
}

/** Go to where this value is shown: in the table if it can be, or else in the panel or the texts. */
export function goToValue(id, field) {
  const [node, active] = [tree.nodes.get(id), document.activeElement];
  if (active.node === node && active.field === field) return focusField(active);
  const isInTable = node && (node.level !== "measure" || node.values.chosen) && !active.closest("#drawer");
  const name = field === "text" || node?.level === "measure" ? node?.level : `${node?.level === "round" ? "new-" : ""}${field}`;
  const column = isInTable && columnNamed(name);
  const place = column && (column.field ?? "text") === field && placeShowing(node, column);
  if (place) goTo(place, (fields) => fields.find((one) => one.node === node));
  else focusField([...fieldsOf(id, field)].at(-1));
}

on("structure", drawTable);
on("results", (ids) => {
  const changed = new Set(ids);
  for (const line of [...lines.values()].filter(({ row }) => changed.has(row.cause?.id))) {
    for (const cell of line.cells) if (SHOWS_RESULTS.has(cell.column.kind)) draw(cell.td, cell);
  }
});
phone.addEventListener("change", () => {
  rowWindow.forgetHeights();
  drawTable();
});

const followScreen = () => rowWindow.isRunningOut() && redraw();
for (const target of [rowWindow.scroller, window]) target.addEventListener("scroll", followScreen, { passive: true });
addEventListener("resize", followScreen);

let firstBeforePrinting = 0;
addEventListener("beforeprint", () => {
  if (!rowWindow.isWindowed()) return;
  firstBeforePrinting = rowWindow.firstInSight();
  shown.isPrinting = true;
  drawRows(0);
});
addEventListener("afterprint", () => {
  if (!shown.isPrinting) return;
  shown.isPrinting = false;
  drawRows(firstBeforePrinting);
  rowWindow.scrollDown(rowWindow.topOfRow(firstBeforePrinting) - rowWindow.screenEdges().top);
  emit("drawn");
});

on("go-to", (node) => {
  const active = document.activeElement;
  if (active.closest("#drawer")) return; // the panel takes the focus there itself
  if (active.node === node) focusField(active);
  else if (node.level === "round") goTo(placeShowing(node, columnNamed("measure")));
  else goToValue(node.id, "text");
});
on("back-to-cursor", () => phone.matches || goTo(placeOf(grid.cursor)));
