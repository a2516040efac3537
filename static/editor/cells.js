// What is inside each kind of cell. `draw` fills a new cell and brings an old one up to date.

import { fromTemplate } from "../templates.js";
import { addSibling } from "./actions.js";
import { arrange, setAttribute, setText } from "./dom.js";
import { describe, makeField } from "./fields.js";
import { measuresOf } from "./grid.js";
import { showRisk } from "./risks.js";
import { emit, gettext, on, setup } from "./setup.js";
import { children, tree } from "./tree.js";
import { ADD, HINTS, PRIORITIES, fieldName, ratingName, wayDown } from "./words.js";

const ROW = gettext("Row %(number)s", { number: "" }).toLowerCase();

function labelOf({ column, line }, level = column.level, field = column.field) {
  const round = line.roundIndex ? `, ${gettext("round %(number)s", { number: line.roundIndex + 1 })}` : "";
  return `${fieldName(level, field)}, ${ROW}${line.row.number}${round}`;
}

function drawSystemEffect(td) {
  const text = td.cell.node.values.system_text.trim();
  if (text && !td.note) td.note = td.appendChild(fromTemplate("cell-note"));
  if (td.note) setText(td.note, text && gettext("On the system: %(text)s", { text }));
}

function drawText(td, cell) {
  const { column, node, line } = cell;
  td.input ??= td.appendChild(makeField(node, "text"));
  const hint = line.spare ? `+ ${ADD[node.level]}` : HINTS[node.level];
  describe(td.input, line.spare ? ADD[node.level] : labelOf(cell), hint);
  if (column.name === "function") setAttribute(td, "data-label", line.row.label);
  if (column.name === "effect") drawSystemEffect(td);
}

function drawRating(td, cell) {
  td.input ??= td.appendChild(makeField(cell.node, cell.column.field));
  describe(td.input, labelOf(cell), `1–${tree.scales.top}`);
}

const isLastRound = (round) => children(round.parent, "round").at(-1) === round;

function drawMeasures(td, cell) {
  const known = new Map(Array.from(td.querySelectorAll(".field"), (input) => [input.node, input]));
  const inputs = measuresOf(cell.node).map((measure) => {
    const input = known.get(measure) ?? makeField(measure, "text");
    return describe(input, labelOf(cell, "measure", "text"), HINTS.measure);
  });
  const way = isLastRound(cell.node) && wayDown(cell.node.parent);
  if (way) setText((td.note ??= fromTemplate("way-down")), way);
  td.classList.toggle("several", inputs.length > 1);
  arrange(td, [...inputs, ...td.querySelectorAll(".problem"), way && td.note].filter(Boolean));
  td.input = inputs[0];
}

function drawResult(td, { node, line }) {
  showRisk(td, node);
  const tooHigh = node.level === "round" && node.results.rpn && isLastRound(node) && node.parent.results.ratings_needed;
  if (!tooHigh || !setup.editable) return td.button?.remove();
  td.button ??= Object.assign(fromTemplate("next-round"), { onclick: () => addSibling(node) });
  setText(td.button, `+ ${gettext("Round %(number)s", { number: line.roundIndex + 2 })}`);
  if (!td.button.parentNode) td.append(td.button);
}

function drawPriority(td, { node }) {
  setText(td, PRIORITIES[node.results.action_priority] ?? "");
  setAttribute(td, "data-priority-is", node.results.action_priority);
}

function drawDetails(td, { node }) {
  const open = () => emit("open-row", td.cell.node);
  td.button ??= td.appendChild(Object.assign(fromTemplate("open-row"), { onclick: open }));
  const unchosen = (round) => children(round, "measure").some((one) => !one.values.chosen);
  const hasMore = children(node, "control").length || children(node, "round").some(unchosen);
  td.button.classList.toggle("has-more", Boolean(hasMore));
}

const DRAW = {
  row: (td, { line }) => setText(td, String(line.row.number)),
  number: (td, { line }) => setText(td, String(line.row.partNumber)),
  text: drawText,
  rating: drawRating,
  result: drawResult,
  priority: drawPriority,
  measures: drawMeasures,
  details: drawDetails,
  blank: () => {},
};

export function makeCell({ column }) {
  const td = document.createElement("td");
  td.className = `${column.kind} at-${column.name}`;
  // A phone's card has no table header to read the heading from.
  if (column.kind === "rating") td.dataset.heading = ratingName(column.field);
  else if (column.kind === "row") td.dataset.before = gettext("Row %(number)s", { number: "" });
  else if (column.kind === "result") td.dataset.heading = "RPN";
  else if (column.kind === "priority") td.dataset.heading = gettext("Action priority");
  else if (column.kind === "text" || column.kind === "measures") {
    td.dataset.heading = setup.headings[column.name];
  }
  if (column.kind === "measures") td.dataset.next = gettext("Improved state after the measures");
  return td;
}

export function draw(td, cell) {
  td.cell = cell;
  if (td.rowSpan !== cell.span) td.rowSpan = cell.span;
  DRAW[cell.column.kind](td, cell);
}

export const SHOWS_RESULTS = new Set(["result", "priority", "measures"]);

on("values", (changed) => {
  for (const [id] of changed.filter(([, field]) => field === "system_text")) {
    document.querySelectorAll(`td:has(> [data-key="${id}:text"])`).forEach(drawSystemEffect);
  }
});
