// Copying, cutting and pasting cells and rows, here and to and from a spreadsheet.

import { request } from "../requests.js";
import { ghostSteps } from "./actions.js";
import { readCells, writeCells } from "./cell-text.js";
import { submit } from "./edits.js";
import { DATA_COLUMNS, grid, nodeAt } from "./grid.js";
import { ROW_LEVELS, allRows } from "./layout.js";
import { clearRange, filling, overwriting, textsIn } from "./range-edits.js";
import { activeField, extendTo, hasRange, range, stopEditing } from "./selection.js";
import { gettext, on, setup } from "./setup.js";
import { goTo, goToValue } from "./table.js";
import { showToast } from "./toast.js";
import { above, children, childrenOrGhost, isBlank, tree } from "./tree.js";
import { commit } from "./typing.js";
import { undo } from "./undo.js";

const RATINGS = ["occurrence", "severity", "detection"];

let copied = null; // what this page last put on the clipboard: its text, its block, and whether rows
let wantsNewRows = false;

function typeIn(text) {
  text.split("\n").forEach((line, index) => {
    if (index) document.execCommand("insertLineBreak");
    if (line) document.execCommand("insertText", false, line);
  });
}

function finish(steps, rows, warnings) {
  if (!steps.length) return showToast(warnings.join("\n") || gettext("Nothing was changed."));
  tree.held = new Set();
  submit(steps);
  showToast([gettext("Pasted as new rows: %(rows)s.", { rows }), ...warnings].join("\n"), undo);
}

const setStep = (node, field, value) => ({ action: "set", level: node.level, id: node.id, field, value, expected: node.values[field] });

/** After the node, or in its place if it is blank. */
function insertSteps(node, contents) {
  let after = node.ghost ? "last" : node.id;
  const adds = contents.map((content) => {
    const step = { action: "add", level: node.level, id: content.id, parent: node.parent.id, after, content };
    after = content.id;
    return step;
  });
  const replaced = adds.length && !node.ghost && isBlank(node) ? [{ action: "delete", level: node.level, id: node.id }] : [];
  return [...ghostSteps(node.parent), ...adds, ...replaced];
}

/** A severity belongs to the effect, so causes with another one get a copy of the effect. */
function causeSteps(cause, effects) {
  const effect = cause.parent;
  const { severity } = effects[0];
  const fits = [severity, effect.values.severity].includes(null) || severity === effect.values.severity;
  const steps = insertSteps(cause, fits ? effects.shift().causes : []);
  if (fits && severity && !effect.values.severity) steps.push(setStep(effect, "severity", severity));
  const copies = effects.map((one) => ({ ...one, ...effect.values, severity: one.severity }));
  const place = { action: "add", level: "effect", parent: effect.parent.id, after: effect.id };
  return [...steps, ...copies.reverse().map((content) => ({ ...place, id: content.id, content }))];
}

/** The server reads the block as it would a file. */
async function pasteRows(node, block) {
  stopEditing();
  const { result: answer, message } = await request(document.getElementById("paste"), { text: writeCells(block), level: node.level });
  if (!answer) return showToast(message || gettext("Nothing was pasted, because the server cannot be reached. Try again."));
  if (!answer.nodes.length) return showToast(gettext("Nothing was changed."));
  let target = above(node, answer.level) ?? node;
  while (target.level !== answer.level) target = childrenOrGhost(target, ROW_LEVELS[ROW_LEVELS.indexOf(target.level) + 1]).at(-1);
  const [first] = answer.level === "cause" ? answer.nodes[0].causes : answer.nodes;
  finish((answer.level === "cause" ? causeSteps : insertSteps)(target, answer.nodes), answer.rows, answer.warnings);
  if (first) goToValue(first.id, "text");
}

/** A block that fits overwrites. Rows that the sheet has no room or shape for are added instead. */
function pasteBlock(block, asRows) {
  const selected = range();
  const corner = { line: selected.top, column: DATA_COLUMNS[selected.left] };
  const node = corner.column.kind === "text" && nodeAt(corner);
  const isOne = block.flat().length === 1;
  const changes = isOne && hasRange() ? filling(selected, () => block[0][0].trim()) : overwriting(selected, block);
  const isWholeRows = selected.left === 0 && block.some((cells) => cells.length >= ROW_LEVELS.length);
  const lacksRoom = changes.isShortOfRows || (!isOne && !grid.lines[selected.top]);
  if (node && (asRows || lacksRoom || (isWholeRows && changes.warnings.length))) return pasteRows(node, block);
  const count = changes.apply();
  if (!isOne) {
    const right = Math.min(selected.left + Math.max(...block.map((cells) => cells.length)), DATA_COLUMNS.length) - 1;
    if (corner.column.kind !== "result") goTo(corner);
    extendTo({ line: changes.bottom, column: DATA_COLUMNS[right] });
  }
  const instead = () => {
    if (count) undo();
    pasteRows(node, block);
  };
  const other = node && !isOne && { label: gettext("Paste as new rows instead"), action: instead };
  showToast(changes.report(gettext("Pasted over the cells. Cells changed: %(count)s.", { count })), count && undo, other);
}

function paste(input, raw, html) {
  // A cell copied from a spreadsheet ends in a line break, which nobody means to paste.
  const text = raw.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  if (input !== activeField()) return typeIn(text);
  const own = copied?.text === text ? copied : null;
  const isCells = own || /<table/i.test(html) || text.includes("\t");
  const block = own?.block ?? readCells(text, html.match(/<tr\b/gi)?.length);
  const isOne = block.flat().length === 1;
  const { mode } = input.dataset;
  // After a mere click, a copied cell replaces the cell, and other text goes to the caret.
  const isForCaret = mode === "editing" ? isOne || !isCells : mode === "caret" && !isCells;
  if (isForCaret) return typeIn(isCells ? block[0][0] : text.replace(/\n+$/, ""));
  if (!raw && !own) return;
  commit();
  pasteBlock(block, !isOne && (own?.isRows || wantsNewRows));
}

document.addEventListener("keydown", ({ shiftKey, ctrlKey, metaKey }) => (wantsNewRows = shiftKey && (ctrlKey || metaKey)), true);
document.addEventListener("pointerdown", () => (wantsNewRows = false));

document.addEventListener("paste", (event) => {
  const input = document.activeElement;
  if (!input.field || !input.isContentEditable) return;
  event.preventDefault();
  paste(input, event.clipboardData.getData("text/plain"), event.clipboardData.getData("text/html"));
});

// From the menu. On plain HTTP, or if it is refused, only the keys can read the clipboard.
on("paste", async () => {
  const text = await navigator.clipboard?.readText().catch(() => null);
  if (typeof text === "string" && activeField()) paste(activeField(), text, "");
  else showToast(gettext("This browser pastes only by the keys. Press Ctrl+V."));
});

/** The columns of the table, with parents repeated. A further round takes a line of its own. */
function linesOf(row) {
  const texts = ROW_LEVELS.map((level) => row[level].values.text);
  const { system_text: text, severity } = row.effect.values;
  if (text) texts[3] = [texts[3], gettext("On the system: %(text)s", { text })].filter(Boolean).join("\n");
  const own = [...texts, row.cause.values.occurrence, severity, row.cause.values.detection, row.cause.results.rpn];
  return childrenOrGhost(row.cause, "round").map((round, index) => {
    const chosen = children(round, "measure").filter(({ values }) => values.chosen && values.text);
    const measures = chosen.map(({ values }) => (chosen.length > 1 ? "• " : "") + values.text).join("\n");
    const after = [measures, ...RATINGS.map((name) => round.values[name]), round.results.rpn];
    return [...own.map((value) => (index ? "" : value)), ...after].map((value) => String(value ?? ""));
  });
}

let wanted = null; // the node whose rows the menu asked for

function put(event, block, isRows) {
  event.preventDefault();
  copied = { text: writeCells(block), block, isRows };
  // A last empty line must survive the line break that a reader drops.
  event.clipboardData.setData("text/plain", block.flat().length > 1 || !copied.text ? `${copied.text}\n` : copied.text);
}

function copyRows(event, node) {
  const top = above(node, "cause") ?? node;
  const rows = allRows().filter((row) => top === tree.root || row[top.level] === top);
  if (!rows.length) return;
  put(event, rows.flatMap(linesOf), true);
  showToast(gettext("Rows copied: %(rows)s. Paste them here or into a spreadsheet.", { rows: rows.length }));
}

/** Text that is selected inside a cell is left to the browser. Returns whether cells were copied. */
function copyCells(event) {
  const input = activeField();
  if (!input || (input.dataset.mode !== "selected" && !getSelection().isCollapsed)) return false;
  commit();
  put(event, textsIn(range()), false);
  return true;
}

document.addEventListener("copy", (event) => {
  copied = null;
  if (wanted) copyRows(event, wanted);
  else copyCells(event);
});
document.addEventListener("cut", (event) => {
  copied = null;
  if (copyCells(event) && setup.editable) clearRange();
});

// The asynchronous clipboard is missing on plain HTTP, which a lab may use.
on("copy-rows", (node) => {
  wanted = node;
  document.execCommand("copy");
  wanted = null;
});
