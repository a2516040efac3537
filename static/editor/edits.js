// @ts-check
// The sheet's edits: shown at once, sent through the outbox, and set right by the server's answer.

import { onlySet } from "../saving/drafts.js";
import {
  add,
  announce,
  discard,
  drafts,
  send,
  startOutbox,
  untried,
  waiting,
} from "../saving/outbox.js";
import { emit, on } from "./setup.js";
import { applyStep, merge, tree } from "./tree.js";

/**
 * @typedef {import("../saving/drafts.js").Draft} Draft
 * @typedef {import("../saving/drafts.js").Step} Step
 */

/** @type {WeakMap<Draft, object>} */
const visits = new WeakMap();
let outOfStep = false;

/** @param {Step} step */
const changesRows = (step) => step.action !== "set" || step.field === "chosen";

/** @param {Draft} edit */
const shownSteps = (edit) => [...(edit.steps ?? []), ...(edit.preview ?? [])];

export function replay() {
  for (const edit of waiting()) shownSteps(edit).forEach(applyStep);
}

/**
 * A long text typed offline is one edit, not one for each pause. Edits of different visits to a
 * cell stay apart, because each is undone by itself.
 * @param {Step[]} steps
 * @param {object} [visit]
 */
function folded(steps, visit) {
  const last = waiting().at(-1);
  const [earlier, later] = [last && onlySet(last), onlySet({ steps })];
  if (!last || !earlier || !later || !visit) return steps;
  if (visits.get(last) !== visit || !untried.has(last)) return steps;
  discard(last);
  return [{ ...later, expected: earlier.expected }];
}

/**
 * Show the steps at once, and send them as one edit. Returns the edit's id.
 * @param {Step[]} steps
 * @param {object} [options]
 * @param {Step[]} [options.preview] what the server is expected to make of an undo
 * @param {object} [options.visit] the stay in a cell during which this was typed
 * @param {boolean} [options.joined] whether it is undone together with the edit before
 */
export function submit(steps, { preview = [], visit, joined } = {}) {
  [...steps, ...preview].forEach(applyStep);
  const edit = add({ steps: folded(steps, visit), preview });
  if (visit) visits.set(edit, visit);
  const cells = steps.map((step) => [step.id, step.field]);
  if (steps.some(changesRows)) emit("structure");
  else emit("values", cells);
  emit("submitted", { ...edit, joined });
  send();
  return edit.id;
}

/**
 * `answered` are the edits that it settles. Their cells get the server's values, whatever was
 * shown in advance.
 * @param {any} update
 * @param {Step[]} [answered]
 */
export function takeIn(update, answered = []) {
  const rowsChanged = merge(update);
  const cells = [...(update.values ?? [])];
  for (const { id, field } of answered.filter(({ action }) => action === "set")) {
    const node = tree.nodes.get(id);
    if (node?.stored && field in node.stored) node.values[field] = node.stored[field];
    cells.push([id, field]);
  }
  replay();
  if (rowsChanged || cells.some(([, field]) => field === "chosen")) emit("structure");
  else emit("values", cells);
  emit("results", Object.keys(update.results ?? {}));
  emit("revision");
}

/**
 * Whether the update bears out the rows that were added, moved or deleted in advance.
 * @param {any} update
 * @param {Step[]} steps
 */
function confirms(update, steps) {
  const branches = update.branches?.map((/** @type {any[]} */ [, , node]) => node.id) ?? [];
  const named = new Set([...branches, ...update.deleted]);
  const rows = steps.filter(({ action }) => action !== "set" && action !== "undo");
  return Boolean(update.sheet) || rows.every(({ id }) => named.has(id));
}

/** @type {import("../saving/outbox.js").Page["receive"]} */
function receive({ update, refused, discarded }, answered, kept) {
  const steps = answered.flatMap(shownSteps);
  if (update) outOfStep = (outOfStep && !update.sheet) || !confirms(update, steps);
  else if (!discarded) outOfStep = false; // the whole request was refused, and would be again
  const last = answered.at(-1);
  if (update && refused && last && !onlySet(last)) outOfStep = !update.sheet;
  if (kept) emit("refused", { edit: kept, ...kept.refusal });
  if (update) takeIn(update, steps);
  if (refused || discarded) emit("drafts");
}

/** @param {Pick<import("../saving/outbox.js").Page, "commit" | "isTyping" | "isBehind">} typing */
export function startSaving(typing) {
  const values = () => ({ since: outOfStep ? -1 : tree.revision });
  for (const edit of drafts.filter((draft) => draft.refusal))
    emit("refused", { edit, ...edit.refusal });
  startOutbox({ ...typing, receive, values, needsAnswer: () => outOfStep });
}

on("status", announce);
