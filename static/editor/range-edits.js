// @ts-check
// Reading and changing many cells at once. Each change is one edit, and so one step of undo.

import { ghostSteps } from "./actions.js";
import { submit } from "./edits.js";
import { DATA_COLUMNS, continues, grid, isLaterRound, measuresOf, nodeAt } from "./grid.js";
import { newId } from "./ids.js";
import { ROW_LEVELS, allRows } from "./layout.js";
import { dismiss, keyOf } from "./problems.js";
import { placesIn, range, stopEditing } from "./selection.js";
import { gettext, setup } from "./setup.js";
import { showToast } from "./toast.js";
import { tree } from "./tree.js";
import { parse } from "./typing.js";
import { undo } from "./undo.js";
import { fieldName } from "./words.js";

/**
 * @typedef {import("./grid.js").Place} Place
 * @typedef {import("./grid.js").SheetNode} SheetNode
 * @typedef {import("../saving/drafts.js").Step} Step
 */

const BULLET = "• ";
const [WARNINGS_SHOWN, ROWS_NAMED] = [5, 10];
const SHARED_LEVELS = ROW_LEVELS.slice(0, -1);

/**
 * The rows under these nodes, shown or not, other than those of these causes.
 * @param {SheetNode[]} nodes
 * @param {Set<SheetNode>} causes
 * @returns {any[]}
 */
function rowsSharing(nodes, causes) {
  const shared = new Set(nodes);
  return allRows().filter(
    (row) => !causes.has(row.cause) && SHARED_LEVELS.some((level) => shared.has(row[level])),
  );
}

/** @param {Place} place */
export function textAt(place) {
  const [node, { kind, field = "" }] = [nodeAt(place), place.column];
  if (!node) return "";
  if (kind === "result") return String(node.results.rpn ?? "");
  if (kind !== "measures") return String(node.values[field] ?? "");
  const texts = measuresOf(node)
    .map(({ values }) => values.text)
    .filter(Boolean);
  return texts.map((text) => (texts.length > 1 ? BULLET : "") + text).join("\n");
}

/**
 * A merged cell's text stands in its first line, as in a spreadsheet.
 * @param {import("./selection.js").Range} within
 */
export const textsIn = (within) =>
  placesIn(within).map((places, down) =>
    places.map((place) => (down && continues(place) ? "" : textAt(place))),
  );

/** Collects new texts for cells, and what does not fit them. */
export class Changes {
  /** @type {Map<string, { node: SheetNode, field: string, value: unknown }>} */
  #values = new Map();
  /** @type {Map<string, string>} by cell */
  #texts = new Map();
  /** @type {Step[]} */
  #newMeasures = [];
  /** @type {Set<SheetNode>} the causes of the rows that were written to */
  #causes = new Set();
  /** @type {string[]} */
  warnings = [];
  /** The last line that a block reached. */
  bottom = 0;
  isShortOfRows = false;

  /**
   * @param {Place} place
   * @param {string} text
   * @param {string} problem
   */
  warn({ line, column }, text, problem) {
    const row = `${grid.lines[line]?.number ?? grid.rows.length + 1}, ${headingOf(column)}`;
    const values = { row, text: text.slice(0, 40), problem };
    this.warnings.push(gettext("Row %(row)s, “%(text)s”: %(problem)s", values));
  }

  /**
   * Returns why not, if the field cannot hold the text.
   * @param {SheetNode} node
   * @param {string} field
   * @param {string} text
   */
  set(node, field, text) {
    const { value, error } = parse({ node, field }, text);
    if (!error) this.#values.set(keyOf(node.id, field), { node, field, value });
    return error;
  }

  /**
   * @param {SheetNode} round
   * @param {string} text
   */
  #setMeasures(round, text) {
    const texts = text.startsWith(BULLET) ? text.slice(BULLET.length).split(`\n${BULLET}`) : [text];
    const measures = measuresOf(round);
    const error = texts
      .map((one) => parse({ node: measures[0], field: "text" }, one).error)
      .find(Boolean);
    if (error) return error;
    for (const [at, measure] of measures.entries()) this.set(measure, "text", texts[at] ?? "");
    for (const more of texts.slice(measures.length)) {
      const step = { action: "add", level: "measure", id: newId(), parent: round.id };
      this.#newMeasures.push({ ...step, content: { text: more } });
    }
    return undefined;
  }

  /**
   * The first text for a merged cell counts.
   * @param {Place} place
   * @param {string} text
   */
  write(place, text) {
    const [node, { name, kind, field }] = [nodeAt(place), place.column];
    if (!node) return;
    this.#causes.add(grid.lines[place.line]?.cause);
    const earlier = this.#texts.get(keyOf(node.id, name));
    let problem;
    if (kind === "result") problem = /^\d*$/.test(text) ? "" : gettext("The RPN is calculated.");
    else if (!earlier)
      problem = field ? this.set(node, field, text) : this.#setMeasures(node, text);
    else if (text && text !== earlier) {
      problem = gettext("This cell spans several rows, and holds one value.");
    }
    if (problem) this.warn(place, text, problem);
    else if (!earlier) this.#texts.set(keyOf(node.id, name), text);
  }

  /** @param {SheetNode[]} nodes */
  #nameOtherRows(nodes) {
    const numbers = this.#causes.size
      ? rowsSharing(nodes, this.#causes).map((row) => row.number)
      : [];
    if (!numbers.length) return;
    const rows = numbers.slice(0, ROWS_NAMED).join(", ") + (numbers.length > ROWS_NAMED ? "…" : "");
    this.warnings.unshift(gettext("Other rows share a changed cell: %(rows)s.", { rows }));
  }

  /** Returns the number of cells that changed. */
  apply() {
    stopEditing();
    const changed = [...this.#values.values()].filter(
      (one) => one.node.values[one.field] !== one.value,
    );
    const ghosts = new Map(
      changed.flatMap(({ node }) => ghostSteps(node)).map((step) => [step.id, step]),
    );
    const sets = changed.map(({ node: { level, id, values }, field, value }) => ({
      ...{ action: "set", level, id, field },
      ...{ value, expected: values[field] },
    }));
    const steps = [...ghosts.values(), ...sets, ...this.#newMeasures];
    this.#nameOtherRows(changed.map(({ node }) => node));
    if (steps.length) submit(steps);
    for (const key of this.#values.keys()) dismiss(key);
    return sets.length + this.#newMeasures.length;
  }

  /** @param {string} summary */
  report(summary) {
    const count = this.warnings.length - WARNINGS_SHOWN;
    const more = count > 0 ? [gettext("… and %(count)s more.", { count })] : [];
    return [summary, ...this.warnings.slice(0, WARNINGS_SHOWN), ...more].join("\n");
  }
}

/** @param {import("./grid.js").Column} column */
export function headingOf({ name, level, kind, field }) {
  if (kind === "result") return "RPN";
  return kind === "rating" ? fieldName(level, field) : setup.headings[name];
}

/**
 * Lay a block of texts over the cells from this corner on.
 * @param {{ top: number, left: number }} corner
 * @param {string[][]} block
 */
export function overwriting({ top, left }, block) {
  const changes = new Changes();
  /** @type {(text: string, across: number) => boolean} */
  const isOfRow = (text, across) =>
    Boolean(text.trim()) && DATA_COLUMNS[left + across]?.level !== "round";
  let line = top;
  for (const [down, texts] of block.entries()) {
    // Only a line that holds nothing but a round's cells goes on a row's later round.
    const isRound =
      DATA_COLUMNS[left + texts.length - 1]?.level === "round" && !texts.some(isOfRow);
    if (down) line++;
    while (down && !isRound && isLaterRound(line)) line++;
    if (down && line >= grid.lines.length) {
      const count = block.length - down;
      changes.isShortOfRows = true;
      changes.warnings.unshift(
        gettext("Lines left out, as the sheet has no rows for them: %(count)s.", { count }),
      );
      break;
    }
    changes.bottom = line;
    for (const [across, text] of texts.map((one) => one.trim()).entries()) {
      const place = { line, column: DATA_COLUMNS[left + across] };
      // A blank says nothing about a merged cell that it covers only a later line of.
      if (place.column && (text || !continues(place))) changes.write(place, text);
      else if (text) {
        const last = { ...place, column: DATA_COLUMNS[DATA_COLUMNS.length - 1] };
        changes.warn(last, text, gettext("There is no cell for it."));
      }
    }
  }
  return changes;
}

/**
 * @param {import("./selection.js").Range} within
 * @param {(across: number, place: Place) => string | null} textFor null leaves a cell as it is
 */
export function filling(within, textFor) {
  const changes = new Changes();
  for (const places of placesIn(within)) {
    for (const [across, place] of places.entries()) {
      const text = textFor(across, place);
      if (text !== null && place.column.kind !== "result") changes.write(place, text);
    }
  }
  return changes;
}

/**
 * One cell needs no message, unless there is more to say.
 * @param {Changes} changes
 * @param {(count: number) => string} summary
 */
function applyAndTell(changes, summary) {
  const count = changes.apply();
  if (count > 1 || changes.warnings.length) showToast(changes.report(summary(count)), undo);
}

/**
 * The causes of the range's rows.
 * @param {import("./selection.js").Range} within
 */
export const causesIn = ({ top, bottom }) =>
  new Set(grid.lines.slice(top, bottom + 1).map((row) => row.cause));

/** Clearing some causes leaves what they share with other rows, such as their severity. */
export function clearRange() {
  const selected = range();
  if (!selected) return;
  const columns = DATA_COLUMNS.slice(selected.left, selected.right + 1);
  const causes = causesIn(selected);
  /** @type {any[]} */
  const others = columns.some(({ level }) => level === "cause")
    ? allRows().filter((row) => !causes.has(row.cause))
    : [];
  const kept = new Set(others.flatMap((row) => SHARED_LEVELS.map((level) => row[level])));
  const changes = filling(selected, (_across, place) => (kept.has(nodeAt(place)) ? null : ""));
  applyAndTell(changes, (count) => gettext("Cells cleared: %(count)s.", { count }));
}

/** From the range's first line, or with only one line from the line above. */
export function fillDown() {
  const selected = range();
  if (!selected) return;
  const source = selected.top - Number(placesIn(selected).length === 1);
  if (source < 0) return;
  const [texts] = textsIn({ ...selected, top: source, bottom: source });
  const changes = filling(selected, (across) => texts[across]);
  applyAndTell(changes, (count) => gettext("Cells filled: %(count)s.", { count }));
}

export function deleteRows() {
  const selected = range();
  const causes = [...(selected ? causesIn(selected) : [])].filter((cause) => !cause.ghost);
  if (!causes.length) return;
  tree.held = new Set();
  submit(causes.map(({ level, id }) => ({ action: "delete", level, id })));
  showToast(gettext("Causes deleted: %(count)s.", { count: causes.length }), undo);
}
