// Typed text that could not be saved. It is kept, and shown, until its author decides.
//
// A problem belongs to one cell. An edit is stranded when it was refused for its row's sake.

import { onlySet, store } from "../saving/drafts.js";
import { add, discard, drafts } from "../saving/outbox.js";
import { submit } from "./edits.js";
import { emit, on } from "./setup.js";
import { tree } from "./tree.js";

export const problems = new Map();
export const stranded = [];

export const keyOf = (id, field) => `${id}:${field}`;

function sortOut() {
  problems.clear();
  stranded.length = 0;
  for (const edit of drafts.filter(({ refusal, steps }) => refusal && steps[0].action !== "undo")) {
    const step = onlySet(edit);
    if (step && ["conflict", "invalid"].includes(edit.refusal.reason)) {
      const key = keyOf(step.id, step.field);
      problems.set(key, { ...edit.refusal, key, edit, text: String(step.value ?? ""), base: step.expected });
    } else stranded.push({ ...edit.refusal, edit });
  }
}

function announce() {
  const before = [...problems.keys()];
  sortOut();
  emit("values", [...before, ...problems.keys()].map((key) => key.split(":")));
  emit("problems");
  emit("status");
}

/** `problem` has the typed `text` and a `message`, and in a conflict the `present` value. */
export function report(key, { text, reason, message, present, base }) {
  const [id, field] = key.split(":");
  const content = { steps: [{ action: "set", id, field, value: text, expected: base }], refusal: { reason, message, present } };
  if (problems.has(key)) store(Object.assign(problems.get(key).edit, content));
  else add(content);
  announce();
}

export function dismiss(key) {
  if (!problems.has(key)) return;
  discard(problems.get(key).edit);
  announce();
}

export function discardStranded() {
  const taken = [...stranded];
  for (const { edit } of taken) discard(edit);
  announce();
  return taken;
}

/** Send them again, after bringing back the deleted rows that they were typed into. */
export function retryStranded() {
  // After a conflict the table shows the other person's values, so now those are expected.
  const renewed = (step) => (step.action === "set" && tree.nodes.has(step.id) ? { ...step, expected: tree.nodes.get(step.id).values[step.field] } : step);
  for (const { edit, node, reason } of discardStranded()) {
    if (node) submit([{ action: "restore", ...node }]);
    submit(reason === "conflict" ? edit.steps.map(renewed) : edit.steps);
  }
}

sortOut();
on("refused", sortOut);
on("drafts", announce);
