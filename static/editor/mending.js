// @ts-check
// Mending a misplaced thought without retyping it: moving a branch to another parent, swapping two
// texts of a row, and giving a cause an effect of its own.

import { byId, fromTemplate, slot } from "../templates.js";
import { ghostSteps, severityChange } from "./actions.js";
import { followDrag, placeUnder } from "./dragging.js";
import { submit } from "./edits.js";
import { fold } from "./folding.js";
import { DATA_COLUMNS, grid, markOf, nodeAt, placeOf } from "./grid.js";
import { newId } from "./ids.js";
import { allRows } from "./layout.js";
import { Changes, headingOf, textAt } from "./range-edits.js";
import { cursorPlace, stopEditing } from "./selection.js";
import { emit, gettext, on } from "./setup.js";
import { cellAt } from "./table.js";
import { hideToast, showToast } from "./toast.js";
import { children, lineage } from "./tree.js";
import { undo } from "./undo.js";
import { ratingName } from "./words.js";

/**
 * @typedef {import("./grid.js").SheetNode} SheetNode
 * @typedef {{ label: string, note: string, take: () => void }} Choice
 */

const MOST_LISTED = 50;
const dialog = /** @type {HTMLDialogElement} */ (byId("chooser"));
const filter = /** @type {HTMLInputElement} */ (slot(dialog, "filter"));

/**
 * @param {string} title
 * @param {Choice[]} choices
 */
function offer(title, choices) {
  const draw = () => {
    const wanted = fold(filter.value.trim());
    const found = wanted
      ? choices.filter((one) => fold(`${one.label} ${one.note}`).includes(wanted))
      : choices;
    const items = found.slice(0, MOST_LISTED).map(({ label, note, take }) => {
      const choose = () => {
        dialog.close();
        take();
      };
      return fromTemplate("choice", { label, note, choose });
    });
    slot(dialog, "choices").replaceChildren(...items);
    slot(dialog, "none").hidden = found.length > 0;
    slot(dialog, "more").hidden = found.length <= MOST_LISTED;
  };
  slot(dialog, "title").textContent = title;
  Object.assign(filter, { value: "", hidden: choices.length < 8, oninput: draw });
  draw();
  dialog.showModal();
}

/** @param {SheetNode} node */
const nameOf = (node) => node.values.text?.split("\n")[0].slice(0, 80) || "…";

/**
 * The node of this level on a line. A measure and a round have no column of their own level.
 * @param {number} line
 * @param {string} level
 */
function nodeOn(line, level) {
  const column = DATA_COLUMNS.find((one) => one.level === level);
  return column && nodeAt({ line, column });
}

/**
 * @param {SheetNode} node
 * @param {SheetNode} parent
 * @param {string} after
 */
function moveTo(node, parent, after = "last") {
  stopEditing();
  const move = { action: "move", level: node.level, id: node.id, parent: parent.id, after };
  const from = node.parent;
  submit([...ghostSteps(parent), move]);
  emit("go-to", node);
  const moved = gettext("Moved “%(name)s”.", { name: nameOf(node) });
  showToast(`${moved} ${severityChange(node, from)}`.trim(), undo);
}

/** @param {SheetNode} node */
export function offerParents(node) {
  /** @type {Map<SheetNode, Choice>} */
  const choices = new Map();
  grid.lines.forEach((row, line) => {
    const parent = nodeOn(line, node.parent.level);
    if (parent === node.parent || choices.has(parent)) return;
    const path = lineage(parent)
      .filter((/** @type {any} */ one) => "text" in one.values)
      .map(nameOf);
    const number = gettext("Row %(number)s", { number: row.number });
    const note = [number, path.slice(0, -1).join(" › ")].filter(Boolean).join(" · ");
    choices.set(parent, { label: path.at(-1), note, take: () => moveTo(node, parent) });
  });
  offer(gettext("Move “%(name)s” under…", { name: nameOf(node) }), [...choices.values()]);
}

/**
 * Dropped on a row, the node goes under that row's parent: before or after the sibling there.
 * @param {SheetNode} node
 */
export function dragBranch(node) {
  /** @type {{ parent: SheetNode, after: string, td: HTMLElement } | null} */
  let target = null;
  /** @param {PointerEvent} point */
  const aim = (point) => {
    target?.td.removeAttribute("data-drop");
    target = null;
    const line = placeUnder(point)?.line ?? -1;
    const td = grid.lines[line] && cellAt(line, node.level)?.td;
    if (!td) return;
    const parent = node.level === "part" ? node.parent : nodeOn(line, node.parent.level);
    const { top, height } = td.getBoundingClientRect();
    const isBefore = point.clientY < top + height / 2;
    const siblings = children(parent, node.level);
    const at = siblings.indexOf(td.input.node);
    const earlier = siblings.slice(0, isBefore ? Math.max(0, at) : undefined);
    const after = isBefore || at < 0 || node.level === "measure" ? earlier.at(-1) : siblings[at];
    if (td.input.node === node || after === node) return;
    td.dataset.drop = isBefore ? "before" : "after";
    target = { parent, after: after?.id ?? "first", td };
  };
  document.body.classList.add("moving");
  followDrag(aim, (isDropped) => {
    document.body.classList.remove("moving");
    target?.td.removeAttribute("data-drop");
    if (target && isDropped) moveTo(node, target.parent, target.after);
  });
}

export function offerSwaps() {
  const here = cursorPlace();
  if (!here) return;
  const others = DATA_COLUMNS.filter(
    (one) => one !== here.column && ["text", "measures"].includes(one.kind),
  );
  const choices = others.map((column) => {
    const there = { line: here.line, column };
    const marks = [here, there].map(markOf);
    const take = () => {
      const [one, other] = marks.map(placeOf);
      if (!one || !other) return;
      const changes = new Changes();
      changes.write(one, textAt(other));
      changes.write(other, textAt(one));
      const count = changes.warnings.length ? 0 : changes.apply();
      showToast(
        changes.report(gettext("Cells changed: %(count)s.", { count })),
        count ? undo : null,
      );
    };
    return { label: headingOf(column), note: textAt(there).slice(0, 120) || "…", take };
  });
  offer(gettext("Swap “%(name)s” with…", { name: textAt(here).slice(0, 80) || "…" }), choices);
}

/**
 * The severity that was last typed over a shared one.
 * @type {{ cause: SheetNode, original: number, value: number } | null}
 */
let retyped = null;

/**
 * If its severity has just been typed over, the other causes get the earlier one back.
 * @param {SheetNode} cause
 */
export function giveOwnEffect(cause) {
  stopEditing();
  const { id, parent, values } = cause.parent;
  const own = newId();
  const isRetyped = retyped?.cause === cause && retyped?.value === values.severity;
  const back = { action: "set", level: "effect", id, field: "severity", expected: values.severity };
  const isFirst = children(cause.parent, "cause")[0] === cause;
  const effects = children(parent, "effect");
  const after = isFirst ? (effects[effects.indexOf(cause.parent) - 1]?.id ?? "first") : id;
  submit([
    { action: "add", level: "effect", id: own, parent: parent.id, after, content: { ...values } },
    { action: "move", level: "cause", id: cause.id, parent: own },
    ...(isRetyped ? [{ ...back, value: retyped?.original }] : []),
  ]);
  retyped = null;
  showToast(gettext("The cause now has an effect of its own."), undo);
  emit("go-to", cause);
}

// The offer is about the rows as they were.
on("submitted", (/** @type {any} */ { steps }) => {
  if (!retyped || steps.every((/** @type {any} */ { action }) => ["set", "add"].includes(action)))
    return;
  retyped = null;
  hideToast();
});

on("rated", (/** @type {any} */ { input, original: lastSeen, value }) => {
  const place = cursorPlace();
  if (input.node.level !== "effect" || !place || children(input.node, "cause").length < 2) return;
  const { cause } = grid.lines[place.line];
  // After a second try, the others still get back the severity that they had at first.
  const original =
    retyped && retyped.cause === cause && retyped.value === lastSeen ? retyped.original : lastSeen;
  if (retyped && value === original) hideToast();
  if (original === null || value === original) return;
  const numbers = allRows()
    .filter((row) => row.effect === input.node)
    .map((row) => row.number);
  retyped = { cause, original, value };
  const values = {
    rating: ratingName("severity"),
    original,
    value: value ?? "–",
    first: Math.min(...numbers),
    last: Math.max(...numbers),
  };
  const message = gettext(
    "Rows %(first)s–%(last)s share one effect, so %(rating)s went from %(original)s to %(value)s in all of them.",
    values,
  );
  showToast(message, null, {
    label: gettext("Give this cause its own effect"),
    action: () => giveOwnEffect(cause),
  });
});
