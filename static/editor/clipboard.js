// Pasting a block of cells from a spreadsheet, and copying rows out to one.

import { request } from "../requests.js";
import { ghostSteps } from "./actions.js";
import { submit } from "./edits.js";
import { fieldsOf, focusField } from "./fields.js";
import { COLUMNS, ROW_LEVELS, allRows } from "./layout.js";
import { gettext, on } from "./setup.js";
import { body, cellAt, lineCount } from "./table.js";
import { showToast } from "./toast.js";
import { above, children, childrenOrGhost, isBlank, tree } from "./tree.js";
import { commit, parse, release } from "./typing.js";
import { undo } from "./undo.js";

const RATINGS = ["occurrence", "severity", "detection"];
const LOOKS_LIKE_FORMULA = /^['\s]*[=+\-@]/;

/** Tab-separated text, in which a cell with a line break is quoted. */
function cellsOf(text) {
  const lines = [[]];
  for (const [, quoted, bare, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g)) {
    lines.at(-1).push(bare ?? quoted.replaceAll('""', '"'));
    if (!end) break;
    if (end === "\n") lines.push([]);
  }
  return lines;
}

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
  showToast([gettext("Rows pasted: %(rows)s.", { rows }), ...warnings].join("\n"), undo);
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

/** In a text column, a block becomes new rows. The server reads it as it would a file. */
async function pasteRows(node, text) {
  const { result: answer, message } = await request(document.getElementById("paste"), { text, level: node.level });
  if (!answer) return showToast(message || gettext("Nothing was pasted, because the server cannot be reached. Try again."));
  if (!answer.nodes.length) return showToast(gettext("Nothing was changed."));
  let target = above(node, answer.level) ?? node;
  while (target.level !== answer.level) target = childrenOrGhost(target, ROW_LEVELS[ROW_LEVELS.indexOf(target.level) + 1]).at(-1);
  const [first] = answer.level === "cause" ? answer.nodes[0].causes : answer.nodes;
  finish((answer.level === "cause" ? causeSteps : insertSteps)(target, answer.nodes), answer.rows, answer.warnings);
  if (first) focusField(fieldsOf(first.id, "text")[0]);
}

/** From a rating or a measure on, a block fills the rows that are there. A blank changes nothing. */
function fillDown(start, lines) {
  const names = COLUMNS.filter(({ kind }) => kind !== "priority").map(({ name }) => name);
  const [sets, warnings] = [new Map(), []];
  const room = lineCount() - Number(Boolean(body.querySelector(".spare"))) - start.line.index;
  lines.slice(0, room).forEach((texts, down) =>
    texts.forEach((text, across) => {
      if (!text.trim()) return;
      const cell = cellAt(start.line.index + down, names[names.indexOf(start.column.name) + across]);
      if (cell?.column.kind === "result") return;
      const input = cell?.td.input;
      const { value, error } = input?.field ? parse(input, text.trim()) : { error: gettext("There is no cell for it.") };
      const clashes = !error && sets.has(input.dataset.key) && sets.get(input.dataset.key).value !== value;
      const problem = clashes ? gettext("This cell spans several rows, and holds one value.") : error;
      const place = { row: cell?.line.row.number ?? start.line.row.number + down, text: text.slice(0, 40), problem };
      if (problem) warnings.push(gettext("Row %(row)s, “%(text)s”: %(problem)s", place));
      else sets.set(input.dataset.key, { input, value });
    }),
  );
  if (lines.length > room) warnings.unshift(gettext("Lines left out, as the sheet has no rows for them: %(count)s.", { count: lines.length - room }));
  const changed = [...sets.values()].filter(({ input, value }) => input.node.values[input.field] !== value);
  const ghosts = new Map(changed.flatMap(({ input }) => ghostSteps(input.node)).map((step) => [step.id, step]));
  const steps = changed.map(({ input, value }) => setStep(input.node, input.field, value));
  finish([...ghosts.values(), ...steps], Math.min(room, lines.length), warnings.slice(0, 5));
}

document.addEventListener("paste", (event) => {
  const input = document.activeElement;
  if (!input.field || !input.isContentEditable) return;
  event.preventDefault();
  // A cell copied from a spreadsheet ends in a line break, which nobody means to paste.
  const text = event.clipboardData.getData("text/plain").replace(/\r\n?/g, "\n").replace(/\n+$/, "");
  const cell = body.contains(input) && input.closest("td").cell;
  const isTable = /<table/i.test(event.clipboardData.getData("text/html"));
  if (!cell || !(isTable || text.includes("\t") || cell.column.kind === "rating")) return typeIn(text);
  const lines = cellsOf(text);
  if (lines.flat().length === 1) return typeIn(lines[0][0]);
  commit();
  release(input.dataset.key);
  if (cell.column.kind === "text") pasteRows(input.node, text);
  else fillDown(cell, lines);
});

function asCell(value) {
  const text = String(value ?? "");
  const safe = LOOKS_LIKE_FORMULA.test(text) ? `'${text}` : text;
  return /["\t\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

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
    return [...own.map((value) => (index ? "" : value)), ...after].map(asCell).join("\t");
  });
}

let wanted = null; // the node whose rows the menu asked for

document.addEventListener("copy", (event) => {
  const input = document.activeElement;
  const node = wanted ?? (input.field && body.contains(input) && getSelection().isCollapsed && input.node);
  if (!node || !tree.nodes.has(node.id)) return;
  const top = above(node, "cause") ?? node;
  const rows = allRows().filter((row) => top === tree.root || row[top.level] === top);
  if (!rows.length) return;
  event.preventDefault();
  event.clipboardData.setData("text/plain", `${rows.flatMap(linesOf).join("\n")}\n`);
  showToast(gettext("Rows copied: %(rows)s. Paste them here or into a spreadsheet.", { rows: rows.length }));
});

// The asynchronous clipboard is missing on plain HTTP, which a lab may use.
on("copy-rows", (node) => {
  wanted = node;
  document.execCommand("copy");
  wanted = null;
});
