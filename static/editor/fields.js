// A field is an element that shows one value of one node, and in which it can be typed.

import { caretToEnd, isAllSelected, readText, selectAll, writeText } from "./caret.js";
import { setAttribute } from "./dom.js";
import { writeDue } from "./follow-up.js";
import { keyOf, problems } from "./problems.js";
import { emit, on, setup } from "./setup.js";
import { tree } from "./tree.js";

// Older browsers lack plaintext-only. In them, the paste handler keeps formatting out.
const probe = document.createElement("div");
probe.setAttribute("contenteditable", "plaintext-only");
const EDITABLE = probe.contentEditable === "plaintext-only" ? "plaintext-only" : "true";

/** The field that someone is typing in, which no answer from the server may touch. */
export const typedIn = { input: null };

export const isRating = (field) => tree.scales[field]?.levels !== undefined;

export function bind(input, node, field) {
  Object.assign(input, { node, field, shown: "" });
  input.dataset.key = keyOf(node.id, field);
  return input;
}

export function makeField(node, field) {
  const input = document.createElement("div");
  input.className = "field";
  if (setup.editable) input.contentEditable = EDITABLE;
  else Object.assign(input, { tabIndex: 0, ariaReadOnly: "true" });
  input.setAttribute("role", "textbox");
  if (isRating(field)) input.inputMode = "numeric";
  else if (field !== "due") input.setAttribute("aria-multiline", "true");
  return bind(input, node, field);
}

export function describe(input, label, hint) {
  setAttribute(input, "aria-label", label);
  setAttribute(input, "aria-placeholder", hint);
  show(input);
  return input;
}

/** Bring the element up to date with its node, or with what was typed there and refused. */
export function show(input) {
  const problem = problems.get(input.dataset.key);
  setAttribute(input, "aria-invalid", problem && "true");
  const value = problem?.text ?? String(input.node.values[input.field] ?? "");
  const text = input.field === "due" ? writeDue(value) : value;
  if (input === typedIn.input || input.shown === text) return;
  input.shown = text;
  if (input.isConnected && readText(input) === text) return;
  const caret = input.selectionStart;
  const wasSelected = input === document.activeElement && isAllSelected(input);
  writeText(input, text);
  if (input === document.activeElement) {
    if (wasSelected) selectAll(input);
    else if (caret === undefined) placeCaret(input);
    else input.setSelectionRange(caret, caret);
  }
  if (input.isConnected) emit("shown", input);
}

export function fieldsOf(id, field) {
  return document.querySelectorAll(`[data-key="${keyOf(id, field)}"]`);
}

/** Typing replaces a rating or a selected cell, and goes on from the end of any other text. */
export function placeCaret(input) {
  if (isRating(input.field) || input.dataset.mode === "selected") selectAll(input);
  else caretToEnd(input);
}

export function focusField(input) {
  if (!input) return;
  input.focus({ preventScroll: true });
  placeCaret(input);
  input.scrollIntoView({ block: "nearest", inline: "nearest" });
}

on("values", (changed) => {
  for (const [id, field] of changed) fieldsOf(id, field).forEach(show);
});
