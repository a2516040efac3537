// @ts-check
// Inputs with `data-save="NAME"` save by themselves: the review, the exercise and the diagram.
// What an input shows and what it last saw on the server always change together.

import { request } from "../requests.js";
import { byId, findAll } from "../templates.js";
import { cellOf, store } from "./drafts.js";
import { add, announce, discard, drafts, send, startOutbox, untried } from "./outbox.js";
import { startPolling, watchForSaves } from "./polling.js";

/**
 * @typedef {import("./drafts.js").Draft} Draft
 * @typedef {import("./delivery.js").Result} Result
 */

const PAUSE_MS = 600;
const POLL_MS = 3000;

/** What the server last said. */
export const stored = JSON.parse(byId("stored-fields").textContent ?? "");

/**
 * By name: the server's value that the input's text started from.
 * @type {Map<string, string>}
 */
const seen = new Map();

/**
 * The input that has been typed in since it got the focus. No answer may replace its text.
 * @type {HTMLInputElement | null}
 */
let typedIn = null;
let isUncommitted = false;

/**
 * A page can put a value into words of its own.
 * @type {Record<string, (value: string) => string>}
 */
export const describers = {};

const inputs = () => /** @type {HTMLInputElement[]} */ (findAll(document, "[data-save]"));

/** @param {string} name */
export const inputNamed = (name) =>
  /** @type {HTMLInputElement | null} */ (
    document.querySelector(`[data-save="${CSS.escape(name)}"]`)
  );

/** @param {string} name */
export const storedValue = (name) => /** @type {string} */ (stored.values[name] ?? "");

/** @param {string} name */
export const seenValue = (name) => seen.get(name) ?? storedValue(name);

/** @param {HTMLInputElement} input */
const nameOf = (input) => input.dataset.save ?? "";

/** @param {HTMLInputElement} input */
const read = (input) => (input.type === "checkbox" ? String(input.checked) : input.value);

/** @param {string} name */
const latestDraft = (name) => drafts.findLast((draft) => cellOf(draft) === name);

/**
 * @param {string} name
 * @param {string} value
 */
export function inWords(name, value) {
  const input = inputNamed(name);
  if (input?.type === "checkbox") return value === "true" ? "☑" : "☐";
  const option =
    input && findAll(input, "option").find((one) => one.getAttribute("value") === value);
  return option?.textContent ?? describers[name]?.(value) ?? value;
}

/** @param {HTMLInputElement} input */
function show(input) {
  const name = nameOf(input);
  const draft = latestDraft(name);
  if (draft?.refusal) input.setAttribute("aria-invalid", "true");
  else if (!("faulty" in input.dataset)) input.removeAttribute("aria-invalid");
  if (input === typedIn) return;
  if (!draft) seen.set(name, storedValue(name));
  const value = draft?.fields?.value ?? storedValue(name);
  if (read(input) === value) return;
  if (input.type === "checkbox") input.checked = value === "true";
  else input.value = value;
  input.dispatchEvent(new Event("shown", { bubbles: true }));
}

export const showInputs = () => inputs().forEach(show);

/**
 * Make a draft of what the input holds.
 * @param {HTMLInputElement} input
 */
export function save(input, delay = 0) {
  const [name, value] = [nameOf(input), read(input)];
  const text = inWords(name, value);
  const quoted = { text: text === value ? undefined : text };
  const last = latestDraft(name);
  if (last?.fields && last.refusal?.reason === "conflict") {
    last.fields.value = value; // it is still theirs or mine to choose
    store(Object.assign(last, quoted));
  } else {
    const isReplaced = last && (last.refusal || untried.has(last));
    const expected = isReplaced ? last.fields?.expected : (last?.fields?.value ?? seenValue(name));
    if (isReplaced) discard(last);
    const fields = { name, value, ...(expected !== undefined && { expected }) };
    if (value !== expected) add({ fields, ...quoted });
  }
  show(input);
  send(delay);
}

/**
 * After a refusal: save this value over the one that is there now, or with null give up.
 * @param {Draft} draft
 * @param {string | null} value
 */
export function decide(draft, value) {
  const name = cellOf(draft) ?? "";
  discard(draft);
  if (typedIn && nameOf(typedIn) === name) typedIn = null;
  const isConflict = draft.refusal?.reason === "conflict";
  const fields = { ...draft.fields, ...(isConflict && { expected: storedValue(name) }) };
  if (value !== null) add({ fields: { ...fields, value }, text: draft.text });
  showInputs();
  send();
}

/**
 * The server has given an input another name.
 * @param {HTMLElement} input
 * @param {string} name
 */
export function rename(input, name) {
  const old = input.dataset.save ?? "";
  input.dataset.save = name;
  seen.set(name, old.startsWith("name:") ? storedValue(name) : seenValue(old));
  for (const draft of drafts.filter((one) => cellOf(one) === old)) {
    store(Object.assign(draft, { fields: { ...draft.fields, name } }));
  }
}

/**
 * Saving one input has changed another, as a criterion changes the points. What is being typed
 * there then builds on that, and is no conflict.
 * @param {string} name
 * @param {string} before
 */
function followOwnSave(name, before) {
  if (seen.get(name) === before) seen.set(name, storedValue(name));
  const draft = drafts.find((one) => cellOf(one) === name);
  if (draft?.fields?.expected !== before || draft.refusal) return;
  draft.fields.expected = storedValue(name);
  store(draft);
}

function commit() {
  if (typedIn && isUncommitted) {
    isUncommitted = false;
    save(typedIn);
  }
}

/** @param {{ target: EventTarget | null }} event */
function onInput({ target }) {
  const input = /** @type {HTMLInputElement} */ (target);
  if (!input.dataset.save) return;
  const isText = input.type === "text" || input.type === "textarea";
  if (isText && input === document.activeElement) typedIn = input;
  // Some values make sense only when they are complete.
  isUncommitted = input === typedIn && "saveOnChange" in input.dataset;
  if (isUncommitted) announce();
  else save(input, isText ? PAUSE_MS : 0);
}

/** @param {FocusEvent} event */
function onFocusOut({ target }) {
  if (target !== typedIn || !typedIn) return;
  commit();
  const input = typedIn;
  typedIn = null;
  show(input);
  send();
}

/** Someone quick may type before this script arrives. What a browser refills is older text. */
function saveEarlyTyping() {
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (
    performance.getEntriesByType("navigation")
  );
  for (const input of inputs().filter((one) => one.matches("textarea, input:not([type])"))) {
    const isTyped = input === document.activeElement || visit?.type === "navigate";
    if (isTyped && input.value !== input.defaultValue) onInput({ target: input });
  }
}

/**
 * `onNews` gets each answer of the server, with the drafts that it has saved.
 * @param {{ onNews?: (result: Result, saved: Draft[]) => void, prepare?: (draft: Draft) => void }} [page]
 */
export function startInputs({ onNews, prepare } = {}) {
  /** @type {(result: Result, answered: Draft[]) => boolean} */
  const receive = (result, answered) => {
    if (!result.withoutNews) {
      Object.assign(stored, { values: result.values, version: result.version });
      const saved = answered.slice(0, result.applied);
      for (const name of saved.map(cellOf)) if (name) seen.set(name, storedValue(name));
      for (const [name, before] of Object.entries(result.moved ?? {})) followOwnSave(name, before);
      onNews?.(result, saved);
    }
    showInputs();
    return true;
  };
  saveEarlyTyping();
  showInputs();
  document.addEventListener("input", onInput);
  document.addEventListener("change", commit);
  document.addEventListener("focusout", onFocusOut);
  const isBehind = () =>
    Boolean(typedIn && seenValue(nameOf(typedIn)) !== storedValue(nameOf(typedIn)));
  startOutbox({ receive, prepare, commit, isBehind, isTyping: () => isUncommitted });
  const ask = () => {
    const isQuiet = watchForSaves();
    const onResult = (/** @type {Result} */ result) => isQuiet() && receive(result, []);
    return request(byId("poll"), { version: stored.version }, { onResult });
  };
  startPolling(ask, () => POLL_MS);
}
