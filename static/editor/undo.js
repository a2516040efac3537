// Undo and redo of my own edits. The server does it, and refuses what others have since changed.

import { discard } from "../saving/outbox.js";
import { submit } from "./edits.js";
import { dismiss, problems } from "./problems.js";
import { on, setup } from "./setup.js";
import { goToValue } from "./table.js";
import { hideToast, showToast, withdrawUndo } from "./toast.js";
import { tree } from "./tree.js";
import { commit, currentTyping, release } from "./typing.js";

const MOST = 100;
const OPPOSITES = { add: "delete", delete: "restore", restore: "delete", move: "move" };
const KEY = `fmea:${setup.user}:${setup.state.sheet.id}:undo`;
const buttons = { undo: document.getElementById("undo"), redo: document.getElementById("redo") };

// An entry has the ids of its edits, and what they did to cells and rows, so undo shows at once.
const stacks = { undo: [], redo: [] };
let lastTyping = null;
let lastInvalid = null; // the cell of a refused text, if that was typed after the last edit

try {
  // After a change made on another page, such as restoring a version, the entries would mislead.
  const { revision, ...kept } = JSON.parse(sessionStorage.getItem(KEY));
  if (revision === setup.state.revision) Object.assign(stacks, kept);
} catch {
  // Without storage, undo lasts until the page is left.
}

function changed() {
  stacks.undo.splice(0, stacks.undo.length - MOST);
  for (const name in buttons) if (buttons[name]) buttons[name].disabled = !stacks[name].length;
}

function takeBack(from, to) {
  commit();
  if (from === "undo" && problems.get(lastInvalid)?.reason === "invalid") {
    const key = lastInvalid;
    dismiss(key);
    release(key);
    return goToValue(...key.split(":"));
  }
  const entry = stacks[from].pop();
  if (!entry) return;
  hideToast();
  release(document.activeElement.dataset.key);
  lastTyping = null;
  const sets = entry.sets.map((set) => ({ ...set, value: set.expected, expected: set.value })).reverse();
  const first = sets.at(-1);
  const stillMine = first && tree.nodes.get(first.id)?.values[first.field] === first.expected;
  const rows = entry.rows.map((step) => ({ ...step, action: OPPOSITES[step.action], ...(step.back && { ...step.back, back: { parent: step.parent, after: step.after } }) })).reverse();
  const steps = entry.ids.map((id) => ({ action: "undo", id })).reverse();
  tree.held = new Set();
  stacks[to].push({ ids: [submit(steps, { preview: [...(stillMine ? sets : []), ...rows] })], sets, rows });
  const shown = first ?? (rows[0] && { id: rows[0].id, field: "text" });
  if (shown) goToValue(shown.id, shown.field);
  changed();
}

export const undo = () => takeBack("undo", "redo");
export const redo = () => takeBack("redo", "undo");

on("submitted", ({ id, steps, joined }) => {
  if (steps[0].action === "undo") return;
  withdrawUndo(undo);
  lastInvalid = null;
  const typed = steps.every((step) => step.action === "set" || (step.action === "add" && !step.after && !step.content));
  const typing = typed ? currentTyping() : null;
  // All that is typed in one visit to a cell is undone together.
  if (!joined && (!typing || typing !== lastTyping)) stacks.undo.push({ ids: [], sets: [], rows: [] });
  lastTyping = typing;
  const { ids, sets, rows } = stacks.undo.at(-1);
  rows.push(...steps.filter(({ action }) => OPPOSITES[action]).map(({ action, id, parent, after }) => ({ action, id, ...(action === "move" && { parent, after, back: tree.nodes.get(id).cameFrom }) })));
  ids.push(id);
  const known = [...sets]; // one edit sets a cell only once
  for (const step of steps.filter(({ action }) => action === "set")) {
    const earlier = known.find((set) => set.id === step.id && set.field === step.field);
    if (earlier) earlier.value = step.value;
    else sets.push({ ...step });
  }
  stacks.redo = [];
  changed();
});

on("invalid", (key) => (lastInvalid = key));

on("refused", ({ edit, message }) => {
  if (edit.steps[0].action !== "undo") return;
  discard(edit);
  for (const name in stacks) stacks[name] = stacks[name].filter(({ ids }) => !ids.includes(edit.id));
  showToast(message);
  changed();
});

addEventListener("pagehide", () => {
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ ...stacks, revision: tree.revision }));
  } catch {
    // As above.
  }
});

for (const [name, action] of Object.entries({ undo, redo })) buttons[name]?.addEventListener("click", action);
changed();
