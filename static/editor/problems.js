// Typed text that could not be saved. It is kept, and shown, until its author decides.
//
// A problem belongs to one cell. An edit is stranded when it was refused for its row's sake.

import { submit } from "./outbox.js";
import { emit, on } from "./setup.js";
import { shelf } from "./shelf.js";

const keptProblems = shelf("problem");
const keptStranded = shelf("stranded");

export const problems = new Map(keptProblems.all().map((problem) => [problem.key, problem]));
export const stranded = keptStranded.all().sort((one, other) => one.edit.order - other.edit.order);

export const keyOf = (id, field) => `${id}:${field}`;

function announce(key) {
  emit("values", [key.split(":")]);
  emit("problems");
  emit("status");
}

/** `problem` has the typed `text` and a `message`, and in a conflict the `present` value. */
export function report(key, problem) {
  problems.set(key, { ...problem, key });
  keptProblems.put(key, problems.get(key));
  announce(key);
}

export function dismiss(key) {
  if (!problems.delete(key)) return;
  keptProblems.drop(key);
  announce(key);
}

on("refused", (refusal) => {
  const [step, ...others] = refusal.edit.steps;
  if (step.action === "undo") return;
  if (step.action === "set" && !others.length && ["conflict", "invalid"].includes(refusal.reason)) {
    const key = keyOf(step.id, step.field);
    const { message, reason, present } = refusal;
    // Of several saves that were refused in a row, the first knows what both sides started from.
    const base = problems.get(key)?.base ?? step.expected;
    report(key, { text: String(step.value ?? ""), message, reason, present, base });
    return;
  }
  stranded.push(refusal);
  keptStranded.put(refusal.edit.id, refusal);
  emit("problems");
});

export function discardStranded() {
  const taken = stranded.splice(0);
  for (const { edit } of taken) keptStranded.drop(edit.id);
  emit("problems");
  emit("status");
  return taken;
}

/** Send them again, after bringing back the deleted rows that they were typed into. */
export function retryStranded() {
  for (const { edit, node } of discardStranded()) {
    if (node) submit([{ action: "restore", ...node }]);
    submit(edit.steps);
  }
}
