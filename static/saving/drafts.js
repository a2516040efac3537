// @ts-check
// What is not saved yet is kept in the browser, one key for each draft, so that two tabs never
// overwrite each other's.

import { newId } from "../editor/ids.js";
import { user } from "../requests.js";

/**
 * @typedef {{ action: string, id: string, [more: string]: any }} Step
 * @typedef {{ reason?: string, message: string, present?: any, node?: any }} Refusal
 *
 * @typedef {object} Draft It has either `steps` or `fields`.
 * @property {string} id
 * @property {number} order
 * @property {string} url where it is posted
 * @property {string} page where it was typed
 * @property {string} [title] of that page
 * @property {string} [tab] the tab that sends it, while that tab is open
 * @property {Step[]} [steps] an edit of a sheet
 * @property {Step[]} [preview] what the server is expected to make of an undo
 * @property {Record<string, string>} [fields] a form; for an input: name, value and expected
 * @property {string} [text] how to quote it, if not by its value
 * @property {boolean} [local] it is only kept, never sent: an unposted comment, a practice answer
 * @property {Refusal} [refusal] it waits for its author to decide
 */

const PREFIX = `fmea:${user}:draft:`;
const LEASE = `fmea:${user}:tab:`;
export const LEASE_MS = 10_000;

export const tab = newId();

/**
 * Those that the storage would not take, because it is full or switched off.
 * @type {Map<string, Draft>}
 */
const unstored = new Map();

/**
 * @template T
 * @param {() => T} action
 * @returns {T | undefined}
 */
export function inStorage(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** @param {string} prefix */
export const keysFrom = (prefix) =>
  inStorage(() => Object.keys(localStorage).filter((key) => key.startsWith(prefix))) ?? [];

/** @param {string} key */
export const readKey = (key) => inStorage(() => JSON.parse(localStorage.getItem(key) ?? "null"));

/** @param {Draft} draft */
export function store(draft) {
  try {
    localStorage.setItem(PREFIX + draft.id, JSON.stringify(draft));
    unstored.delete(draft.id);
  } catch {
    unstored.set(draft.id, draft);
  }
}

/** @param {Draft} draft */
export function remove(draft) {
  unstored.delete(draft.id);
  inStorage(() => localStorage.removeItem(PREFIX + draft.id));
}

/** @param {Draft} draft */
export const isStored = (draft) => !unstored.has(draft.id);

/** @param {Draft} draft */
export const isWaiting = (draft) => !draft.refusal && !draft.local;

/**
 * All of this user's drafts, oldest first.
 * @returns {Draft[]}
 */
export function allDrafts() {
  const stored = keysFrom(PREFIX).map(readKey);
  const sound = stored.filter((draft) => draft?.url && !unstored.has(draft.id));
  return [...sound, ...unstored.values()].sort((one, other) => one.order - other.order);
}

/**
 * Tell the other tabs that this one is still sending its own drafts, or no longer.
 * @param {boolean} held
 */
export function setLease(held) {
  if (held) inStorage(() => localStorage.setItem(LEASE + tab, String(Date.now())));
  else inStorage(() => localStorage.removeItem(LEASE + tab));
}

/** @param {Draft} draft */
export const isLeased = (draft) => Math.abs(Date.now() - readKey(LEASE + draft.tab)) < LEASE_MS;

/** @param {(id: string | null) => void} listener gets the id of a draft that was removed */
export function onOtherTabsChange(listener) {
  addEventListener("storage", ({ key, newValue }) => {
    if (key?.startsWith(PREFIX)) listener(newValue ? null : key.slice(PREFIX.length));
    else if (key?.startsWith(LEASE) && !newValue) listener(null);
  });
}

/**
 * The one step of an edit that only sets a cell.
 * @param {{ steps?: Step[] }} draft
 */
export const onlySet = ({ steps }) =>
  steps?.length === 1 && steps[0].action === "set" ? steps[0] : undefined;

/**
 * Its change of a single cell or input, which has a `value` and what it `expected` there.
 * @param {Draft} draft
 * @returns {Record<string, any> | undefined}
 */
export const changeOf = (draft) => (draft.fields?.name ? draft.fields : onlySet(draft));

/** @param {Draft} draft */
export function cellOf(draft) {
  const set = onlySet(draft);
  return set ? `${set.id}:${set.field}` : draft.fields?.name;
}

// A tab that crashed could not remove its lease.
for (const key of keysFrom(LEASE)) {
  if (Date.now() - readKey(key) > LEASE_MS) inStorage(() => localStorage.removeItem(key));
}
