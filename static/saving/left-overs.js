// @ts-check
// Any page sends the drafts that this user's closed pages have left.

import { findAll, byId } from "../templates.js";
import { trigger } from "../requests.js";
import { deliver, nextBatch, settle } from "./delivery.js";
import { allDrafts, isLeased, isWaiting, onOtherTabsChange } from "./drafts.js";
import { announce, drafts as own } from "./outbox.js";

/** @typedef {import("./drafts.js").Draft} Draft */

const RETRY_MS = 5000;

/** The addresses whose last attempt failed. */
export const stalled = new Set();

let isSending = false;
let timer = 0;

export function otherDrafts() {
  const mine = new Set(own.map(({ id }) => id));
  return allDrafts().filter(({ id }) => !mine.has(id));
}

/** @param {string} url */
async function sendAllFor(url) {
  const queue = () => otherDrafts().filter((draft) => draft.url === url);
  /** @type {(result: import("./delivery.js").Result, batch: Draft[]) => boolean} */
  const onResult = (result, batch) => {
    settle(queue(), batch, result);
    return false; // the fragments are for another page
  };
  let hasSent = false;
  for (;;) {
    const batch = nextBatch(queue().filter((draft) => isWaiting(draft) && !isLeased(draft)));
    if (!batch.length) break;
    stalled.delete(url);
    const trouble = await deliver(byId("left-overs"), batch, onResult);
    if (trouble === "offline" || trouble === "login") {
      stalled.add(url);
      break;
    }
    hasSent = true;
  }
  if (!hasSent) return;
  for (const stale of findAll(document, '[hx-trigger*="drafts-sent"]')) {
    trigger(stale, "drafts-sent");
  }
}

export async function sendLeftOvers() {
  clearTimeout(timer);
  if (isSending) return;
  isSending = true;
  const urls = otherDrafts()
    .filter(isWaiting)
    .map(({ url }) => url);
  for (const url of new Set(urls)) await sendAllFor(url);
  isSending = false;
  if (otherDrafts().some(isWaiting)) timer = setTimeout(sendLeftOvers, RETRY_MS);
  announce();
}

onOtherTabsChange(() => {
  clearTimeout(timer);
  timer = setTimeout(sendLeftOvers, 200);
});
addEventListener("online", sendLeftOvers);
