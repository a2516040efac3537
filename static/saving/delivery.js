// @ts-check
// How drafts travel, and what the server's answer does to them. The page's own drafts and those
// left over from other pages both go this way.

import { request } from "../requests.js";
import { byId } from "../templates.js";
import { cellOf, changeOf, isWaiting, onlySet, remove, store } from "./drafts.js";

/**
 * @typedef {import("./drafts.js").Draft} Draft
 * @typedef {"offline" | "login" | "access"} Trouble
 * @typedef {{ applied: number, refused?: import("./drafts.js").Refusal, [more: string]: any }} Result
 */

const BATCH = 20;

/**
 * Of these waiting drafts of one page, those that go in the next request.
 * @param {Draft[]} waiting
 */
export const nextBatch = (waiting) => waiting.slice(0, waiting[0]?.steps ? BATCH : 1);

/**
 * One cell travels as ordinary fields, and a batch or a change of rows as JSON.
 * @param {Draft[]} batch
 * @returns {Record<string, string>}
 */
export function formValues(batch) {
  if (batch[0]?.fields) return batch[0].fields;
  const set = batch.length === 1 && onlySet(batch[0]);
  if (!set || typeof set.value === "boolean") {
    return { edits: JSON.stringify(batch.map(({ id, steps }) => ({ id, steps }))) };
  }
  const { level, id: node, field, value, expected, merge } = set;
  const values = { edit: batch[0].id, level, node, field, value, expected, merge };
  return Object.fromEntries(Object.entries(values).map(([key, one]) => [key, String(one ?? "")]));
}

/**
 * @param {import("../requests.js").Reply} reply
 * @returns {Trouble | null}
 */
export function troubleIn({ status, result }) {
  if (result || status === 204) return null;
  if (status === 401) return "login";
  if (status === 404) return "access";
  return status < 400 || status >= 500 || [408, 429].includes(status) ? "offline" : null;
}

/**
 * Post a batch. `onResult` gets the server's result, and the drafts that it is about.
 * @param {HTMLElement} form
 * @param {Draft[]} batch
 * @param {(result: Result, batch: Draft[]) => boolean} onResult returns whether to swap fragments
 * @param {Record<string, string | number>} [more] further values
 * @returns {Promise<Trouble | null>}
 */
export async function deliver(form, batch, onResult, more = {}) {
  const options = {
    url: batch[0]?.url,
    onResult: (/** @type {Result} */ result) => onResult(result, batch),
  };
  const reply = await request(form, { ...formValues(batch), ...more }, options);
  const trouble = troubleIn(reply);
  if (reply.result || trouble === "offline" || trouble === "login") return trouble;
  // The request as a whole was refused, so find the draft at fault.
  if (batch.length > 1) return deliver(form, batch.slice(0, 1), onResult, more);
  const message = reply.message || (byId("left-overs").dataset.refused ?? "");
  onResult({ applied: 0, refused: { reason: "refused", message }, withoutNews: true }, batch);
  return trouble;
}

/**
 * Remove the saved drafts from the queue and the storage, and mark the refused one.
 * Returns that one, unless later typing in the same cell has taken its place.
 * @param {Draft[]} queue all drafts of the batch's page
 * @param {Draft[]} batch
 * @param {Result} result
 */
export function settle(queue, batch, { applied, refused, values }) {
  /** @param {Draft} draft */
  const forget = (draft) => {
    queue.splice(queue.indexOf(draft), 1);
    remove(draft);
  };
  for (const [index, { id }] of batch.slice(0, applied + (refused ? 1 : 0)).entries()) {
    const draft = queue.find((one) => one.id === id);
    if (!draft) continue; // another tab has dealt with it
    const change = changeOf(draft);
    const later = queue.slice(queue.indexOf(draft) + 1).filter(isWaiting);
    const next = change && later.find((one) => cellOf(one) === cellOf(draft));
    const following = next && changeOf(next);
    const buildsOnIt = next && following && following.expected === change.value;
    if (index < applied) {
      forget(draft);
      if (!buildsOnIt || values?.[change.name] === undefined) continue;
      following.expected = values[change.name]; // as the server has tidied it
      store(next);
    } else if (buildsOnIt && refused?.reason !== "deleted") {
      forget(draft);
      if (change.expected === undefined) delete following.expected;
      else following.expected = change.expected;
      if (following.value === following.expected) forget(next);
      else store(next);
    } else {
      draft.refusal = refused;
      store(draft);
      return draft;
    }
  }
  return undefined;
}
