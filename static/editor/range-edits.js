// @ts-check
// Reading and changing many cells at once. Each change is one edit, and so one step of undo.

import { ghostSteps } from "./actions.js";
import { submit } from "./edits.js";
import { DATA_COLUMNS, continues, grid, measuresOf, nodeAt } from "./grid.js";
import { newId } from "./ids.js";
import { dismiss, keyOf } from "./problems.js";
import { placesIn, range, stopEditing } from "./selection.js";
import { gettext, setup } from "./setup.js";
import { showToast } from "./toast.js";
import { parse } from "./typing.js";
import { undo } from "./undo.js";
import { fieldName } from "./words.js";

/**
 * @typedef {import("./grid.js").Place} Place
 * @typedef {import("./grid.js").SheetNode} SheetNode
 * @typedef {import("../saving/drafts.js").Step} Step
 */

const BULLET = "• ";
const WARNINGS_SHOWN = 5;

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
  /** @type {string[]} */
  warnings = [];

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
  const room = Math.max(1, grid.lines.length - top);
  if (block.length > room) {
    const count = block.length - room;
    changes.warnings.push(
      gettext("Lines left out, as the sheet has no rows for them: %(count)s.", { count }),
    );
  }
  for (const [down, texts] of block.slice(0, room).entries()) {
    for (const [across, text] of texts.map((one) => one.trim()).entries()) {
      const place = { line: top + down, column: DATA_COLUMNS[left + across] };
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
 * @param {(across: number) => string} textFor
 */
export function filling(within, textFor) {
  const changes = new Changes();
  for (const places of placesIn(within)) {
    for (const [across, place] of places.entries()) {
      if (place.column.kind !== "result") changes.write(place, textFor(across));
    }
  }
  return changes;
}

export function clearRange() {
  const selected = range();
  const count = selected ? filling(selected, () => "").apply() : 0;
  if (count > 1) showToast(gettext("Cells cleared: %(count)s.", { count }), undo);
}

/** From the range's first line, or with only one line from the line above. */
export function fillDown() {
  const selected = range();
  if (!selected) return;
  const source = selected.top - Number(selected.top === selected.bottom);
  if (source < 0) return;
  const [texts] = textsIn({ ...selected, top: source, bottom: source });
  const count = filling(selected, (across) => texts[across]).apply();
  if (count > 1) showToast(gettext("Cells filled: %(count)s.", { count }), undo);
}
