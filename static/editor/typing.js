// What happens while someone is in a field: when it saves, what is refused, and Escape.

import { deleteQuietly, materialize } from "./actions.js";
import { readText, writeText } from "./caret.js";
import { isRating, placeCaret, show, typedIn } from "./fields.js";
import { submit } from "./edits.js";
import { parseDue } from "./follow-up.js";
import { dismiss, problems, report } from "./problems.js";
import { emit, gettext, on, setup } from "./setup.js";
import { isBlank, lineage, tree } from "./tree.js";

const PAUSE_MS = { rating: 500, date: 700, cell: 700, title: 700, essay: 1200 };

// The field with the focus: `seen` is what we last knew to be in it, `original` what it held
// before the first key, and `born` the node that this typing added.
let visit = null;
let timer;

export const hasUnsentText = () => Boolean(visit?.dirty);
export const isBehind = () => Boolean(visit && typedIn.input && visit.seen !== visit.input.node.values[visit.input.field]);
export const currentTyping = () => (typedIn.input ? visit : null);

function kindOf({ node, field }) {
  if (isRating(field)) return "rating";
  if (field === "due") return "date";
  if (node.level !== "sheet") return "cell";
  return field === "title" ? "title" : "essay";
}

/** The server checks again; this answers at once, and offline. */
export function parse(input, text) {
  const kind = kindOf(input);
  if (kind === "date") {
    const value = parseDue(text);
    return value || !text.trim() ? { value } : { error: gettext("This is not a day of the calendar. Enter one such as 29.3.2027 or 2027-03-29.") };
  }
  if (kind !== "rating") {
    const [length, limit] = [[...text].length, setup.limits[kind]];
    if (length <= limit) return { value: text };
    const sizes = { length, limit };
    return { error: gettext("Too long. Characters: %(length)s. Limit: %(limit)s.", sizes) };
  }
  const { top } = tree.scales;
  const value = Number(text.match(/^\s*(\d+)(?:[.,]0{0,2})?\s*$/)?.[1]);
  if (!text.trim()) return { value: null };
  if (value >= 1 && value <= top) return { value };
  return { error: gettext("Enter a whole number from 1 to %(top)s.", { top }) };
}

/** Save what was typed, or say why not. */
export function commit() {
  clearTimeout(timer);
  if (!visit?.dirty) return;
  visit.dirty = false;
  const { input } = visit;
  const { node, field } = input;
  const key = input.dataset.key;
  const text = readText(input);
  const { value, error } = parse(input, text);
  if (problems.get(key)?.reason === "conflict") {
    report(key, { ...problems.get(key), text }); // still theirs or mine to choose
  } else if (error) {
    report(key, { text, message: error, reason: "invalid" });
    putOriginalBack();
    emit("invalid", key);
  } else {
    const expected = visit.seen;
    visit.seen = value;
    if (value !== expected) {
      const merge = kindOf(input) === "essay" ? "clean" : null;
      submit([{ action: "set", level: node.level, id: node.id, field, value, expected, merge }], { visit });
      if (isRating(field)) emit("rated", { input, original: visit.original, value });
    }
    dismiss(key);
  }
  emit("status");
}

function typed(input) {
  if (typedIn.input !== input) {
    typedIn.input = input;
    visit.seen = visit.original = input.node.values[input.field];
  }
  const text = readText(input);
  if (!text) writeText(input, ""); // a leftover line break would hide the hint
  input.shown = null;
  visit.dirty = true;
  if (input.node.ghost && text) visit.born = materialize(input.node);
  clearTimeout(timer);
  const kind = kindOf(input);
  // An empty rating is about to be replaced, and the 1 of 10 must never be stored. Half a date is no mistake yet.
  const unfinished = kind === "date" ? !parseDue(text) : kind === "rating" && Number(text) * 10 <= tree.scales.top && text !== "0";
  if (!unfinished) timer = setTimeout(commit, PAUSE_MS[kind]);
  emit("typed", input);
  emit("status");
}

/** As if this text had been typed into the field that has the focus, and then left. */
export function enter(text) {
  if (!setup.editable) return;
  const { input } = visit;
  writeText(input, text);
  typed(input);
  commit();
  placeCaret(input);
}

/** Let go of the typed text, so that the field shows its node again. */
export function release(key) {
  if (!visit || visit.input.dataset.key !== key) return;
  clearTimeout(timer);
  visit = { input: visit.input, dirty: false }; // what is typed next is another step of undo
  typedIn.input = null;
  show(visit.input);
}

/** Take back what was typed since entering the field. Returns whether there was anything. */
export function takeBack() {
  const { input, original, born } = visit;
  const key = input.dataset.key;
  const touched = typedIn.input === input;
  // In a long text, one stray key would take back a quarter of an hour's work.
  if (kindOf(input) === "essay" || (!touched && !problems.has(key))) return false;
  commit();
  visit = { ...visit }; // which makes taking back a step of its own for undo
  if (touched && problems.get(key)?.reason !== "conflict") enter(String(original ?? ""));
  release(key);
  dismiss(key);
  show(input);
  visit.born = null;
  if (born && isBlank(born) && !input.closest("#drawer")) deleteQuietly(born, { joined: true });
  emit("status");
  return true;
}

/** The 2 of a slowly typed 2.5 was saved at a pause, but a bad rating or date must change nothing. */
function putOriginalBack() {
  const { input, seen, original } = visit;
  if (typedIn.input !== input || !["rating", "date"].includes(kindOf(input)) || seen === original) return;
  const { level, id } = input.node;
  submit([{ action: "set", level, id, field: input.field, value: original, expected: seen }]);
  visit.seen = original;
}

/** A row that someone else deletes stays on the page while it has the focus, and no longer. */
function hold(node) {
  const wasHeld = [...tree.held].some((one) => one.deleted);
  tree.held = new Set(lineage(node).filter((one) => !one.deleted || tree.held.has(one)));
  if (wasHeld) setTimeout(() => emit("structure"));
}

document.addEventListener("focusin", ({ target }) => {
  if (!target.field) return;
  visit = { input: target, dirty: false };
  hold(target.node);
});

document.addEventListener("focusout", ({ target }) => {
  if (target !== visit?.input) return;
  commit();
  visit = typedIn.input = null;
  show(target);
  emit("status");
  setTimeout(() => visit || document.activeElement.closest(".menu") || hold(null));
});

document.addEventListener("input", ({ target }) => {
  if (target === visit?.input) typed(target);
});

// A refused value never reached the server, so the next save must not expect it there.
on("refused", ({ edit: { steps }, reason }) => {
  const { id, field, expected } = steps[0];
  if (reason === "invalid" && visit?.input.node.id === id && visit.input.field === field) {
    visit.seen = expected;
  }
});
