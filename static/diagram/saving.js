// Changes of shape, undo and redo. Each says what this tab last saw. The server's answer is the
// diagram as it now stands.

import { emit } from "../editor/setup.js";
import { startInputs, stored } from "../saving/inputs.js";
import { add, discard, drafts, outbox, send } from "../saving/outbox.js";

const stacks = { undo: [], redo: [] };

export const diagram = { ...stored.shown, selected: null };

export const canStep = (name) => stacks[name].length > 0;

/** It runs when a change's turn comes, so that the change builds on the answers before it. */
function prepare({ fields }) {
  if (fields.action === "replace") {
    const state = stacks[fields.from].pop() ?? diagram.state;
    Object.assign(fields, { state: JSON.stringify(state), seen: String(diagram.revision) });
  } else if (fields.action) Object.assign(fields, { path: diagram.selected, seen: diagram.state.text });
}

function onNews({ shown, before, selected }, [saved]) {
  const { action, from, name, value } = saved?.fields ?? {};
  // Undoing past someone else's change would overwrite it.
  if ((before ?? shown.revision) !== diagram.revision) Object.assign(stacks, { undo: [], redo: [] });
  else if (shown.revision !== diagram.revision) stacks[from === "undo" ? "redo" : "undo"].push(diagram.state);
  if (shown.revision !== diagram.revision && action !== "replace") stacks.redo = [];
  Object.assign(diagram, shown, selected && { selected });
  if (name?.startsWith("name:")) emit("renamed", [name.slice("name:".length), value.trim()]);
  emit("changed");
}

function enqueue(fields) {
  outbox.page.commit();
  for (const refused of drafts.filter((one) => one.refusal && one.fields.action)) discard(refused);
  add({ fields, text: "" });
  send();
}

export function reshape(action, value = "") {
  enqueue({ action, value, path: diagram.selected, seen: diagram.state.text });
}

export function stepInTime(from) {
  if (canStep(from) || drafts.length) enqueue({ action: "replace", from });
}

export const startSaving = () => startInputs({ onNews, prepare });
