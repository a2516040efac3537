// Changes go to the server one at a time, each with what this tab last saw. Its answer is the
// diagram as it now stands.

import { emit, setup } from "../editor/setup.js";

const KEY = `fmea:${setup.user}:${setup.urls.change}`;
const stacks = { undo: [], redo: [] };
const queue = [];
let busy = false;

export const diagram = { ...setup.shown, selected: null, offline: false };
/** Text that is typed but not stored, by its input's key: { component, field, value, seen }. */
export const unsaved = new Map();
/** Why it is not stored, by the same key. "" is for changes of shape. */
export const refusals = new Map();

export const keyOf = ({ field, component }) => (component ? `${field}:${component}` : field);
export const isSaving = () => busy || [...unsaved.keys()].some((key) => !refusals.has(key));
export const canStep = (name) => stacks[name].length > 0;

export function storedValue({ field, component }) {
  const holder = component ? diagram.state.components.find(({ name }) => name === component) : diagram.state;
  return holder?.[field] ?? "";
}

function keep() {
  try {
    if (unsaved.size) localStorage.setItem(KEY, JSON.stringify([...unsaved.values()]));
    else localStorage.removeItem(KEY);
  } catch {
    // Without storage, the warning on leaving has to do.
  }
  emit("status");
}

async function post(body) {
  const token = document.querySelector("[name=csrfmiddlewaretoken]").value;
  for (;;) {
    const request = { method: "POST", headers: { "X-CSRFToken": token }, body: JSON.stringify(body) };
    const answer = await fetch(setup.urls.change, request).then((response) => response.json()).catch(() => null);
    diagram.offline = !answer;
    if (answer) return answer;
    emit("status");
    await new Promise((resume) => setTimeout(resume, 2000));
  }
}

/** `prepare` runs when its turn comes, so that it builds on the answers before it. */
async function enqueue(prepare) {
  queue.push(prepare);
  if (busy) return;
  busy = true;
  emit("status");
  while (queue.length) {
    const job = queue.shift()();
    if (job) receive(job, await post(job.body));
  }
  busy = false;
  keep();
}

function receive({ key = "", stack = "undo", body, done }, { shown, before, selected, refused, stale }) {
  // Undoing past someone else's change would overwrite it.
  if (before !== diagram.revision) Object.assign(stacks, { undo: [], redo: [] });
  else if (shown.revision !== before) stacks[stack].push(diagram.state);
  if (shown.revision !== before && body.action !== "replace") stacks.redo = [];
  refusals.delete("");
  if (refused) refusals.set(key, { message: refused, stale });
  Object.assign(diagram, shown, selected && { selected });
  if (!refused) done?.();
  emit("changed");
}

export function type(target, value) {
  const key = keyOf(target);
  const seen = unsaved.get(key)?.seen ?? storedValue(target);
  unsaved.set(key, { ...target, value, seen });
  if (!refusals.get(key)?.stale) refusals.delete(key);
  keep();
}

export function saveTyped() {
  for (const key of unsaved.keys()) {
    enqueue(() => {
      const typed = unsaved.get(key);
      if (!typed || refusals.has(key)) return null;
      const done = () => {
        if (unsaved.get(key) === typed) unsaved.delete(key);
        else if (unsaved.has(key)) unsaved.get(key).seen = storedValue(typed);
        if (typed.field === "name") renamed(typed.component, typed.value.trim());
      };
      return { key, done, body: { action: "set", ...typed } };
    });
  }
}

function renamed(old, name) {
  for (const [key, typed] of [...unsaved].filter(([, one]) => one.component === old)) {
    unsaved.delete(key);
    unsaved.set(keyOf({ ...typed, component: name }), { ...typed, component: name });
  }
  emit("renamed", [old, name]);
  if (unsaved.size) saveTyped();
}

/** After a refusal: send it again over what is there now, or let it go. */
export function settle(key, keepMine) {
  refusals.delete(key);
  if (keepMine) unsaved.get(key).seen = storedValue(unsaved.get(key));
  else unsaved.delete(key);
  saveTyped();
  keep();
  emit("changed");
}

export function reshape(action, value = "") {
  saveTyped();
  enqueue(() => ({ body: { action, value, path: diagram.selected, seen: diagram.state.text } }));
}

export function stepInTime(from) {
  saveTyped();
  enqueue(() => {
    const state = stacks[from].pop();
    const body = { action: "replace", state, seen: String(diagram.revision) };
    return state && { body, stack: from === "undo" ? "redo" : "undo" };
  });
}

export function resume() {
  try {
    for (const typed of JSON.parse(localStorage.getItem(KEY)) ?? []) unsaved.set(keyOf(typed), typed);
  } catch {
    // As above.
  }
  saveTyped();
}
