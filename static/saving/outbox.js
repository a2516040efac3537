// @ts-check
// This page's drafts wait here until the server has them. One request is under way at a time, so
// they arrive in order and answers cannot overtake each other.

import { newId } from "../editor/ids.js";
import { sendWhileClosing } from "../requests.js";
import { byId } from "../templates.js";
import { deliver, formValues, nextBatch, settle } from "./delivery.js";
import * as storage from "./drafts.js";
import { convertOldDrafts } from "./first-release.js";

/**
 * @typedef {import("./drafts.js").Draft} Draft
 * @typedef {import("./delivery.js").Result} Result
 *
 * @typedef {object} Page What a page that saves tells the outbox.
 * @property {(result: Result, answered: Draft[], refused?: Draft) => void} receive
 * @property {() => void} commit make a draft of what is still being typed
 * @property {() => boolean} isTyping whether there is such text
 * @property {() => boolean} isBehind whether the input being typed in has a newer value elsewhere
 * @property {(draft: Draft) => void} [prepare] just before a draft's first attempt
 * @property {() => Record<string, string | number>} [values] to send with each request
 * @property {() => boolean} [needsAnswer] even if there is nothing to save
 */

const RETRY_MS = [1000, 2000, 4000, 8000];

const form = byId("outbox");
const url = form.getAttribute("hx-post");
const place = {
  page: form.dataset.page ?? "",
  get title() {
    return document.title.replace(/ · [^·]*$/, "");
  },
};
// A page that answers a form takes its own address, so that reloading does not send the form again.
if (place.page && place.page !== location.pathname) history.replaceState(null, "", place.page);

convertOldDrafts();

/** This page's drafts, oldest first. It takes over those that an earlier visit left. */
export const drafts = storage.allDrafts().filter((draft) => draft.url === url);

export const outbox = {
  /** @type {import("./delivery.js").Trouble | null} */
  trouble: null,
  /** @type {Page | null} */
  page: null,
  isSending: false,
  attempts: 0,
};

/**
 * Those that no request has carried yet, so that they can still be replaced.
 * @type {WeakSet<Draft>}
 */
export const untried = new WeakSet();

/** @type {(() => void)[]} */
const listeners = [];
let failures = 0;
let timer = 0;
let leaseTimer = 0;
let hasLeft = false;

export const waiting = () => drafts.filter(storage.isWaiting);

/** @param {() => void} listener */
export const onChange = (listener) => listeners.push(listener);

function updateLease() {
  const needed = !hasLeft && waiting().length > 0;
  if (needed === Boolean(leaseTimer)) return;
  storage.setLease(needed);
  clearInterval(leaseTimer);
  leaseTimer = needed ? setInterval(storage.setLease, storage.LEASE_MS / 3, true) : 0;
}

export function announce() {
  updateLease();
  for (const listener of listeners) listener();
}

/**
 * Keep a new draft. Call `send` afterwards.
 * @param {Partial<Draft>} content
 */
export function add(content) {
  const order = Math.max(Date.now(), (drafts.at(-1)?.order ?? 0) + 1);
  const draft = { id: newId(), order, url: url ?? "", ...place, tab: storage.tab, ...content };
  drafts.push(draft);
  untried.add(draft);
  updateLease();
  storage.store(draft);
  return draft;
}

/** @param {Draft} draft */
export function discard(draft) {
  if (drafts.includes(draft)) drafts.splice(drafts.indexOf(draft), 1);
  storage.remove(draft);
}

async function attempt() {
  const { page } = outbox;
  const batch = nextBatch(waiting());
  if (outbox.isSending || !page || !(batch.length || page.needsAnswer?.())) return;
  clearTimeout(timer);
  for (const draft of batch.filter((one) => untried.delete(one) && page.prepare)) {
    page.prepare?.(draft);
    storage.store(draft);
  }
  outbox.isSending = true;
  outbox.attempts++;
  /** @type {(result: Result, sent: Draft[]) => boolean} */
  const onResult = (result, sent) => {
    const answered = sent.slice(0, result.applied + (result.refused ? 1 : 0));
    page.receive(result, answered, settle(drafts, sent, result));
    return true;
  };
  outbox.trouble = await deliver(form, batch, onResult, page.values?.());
  outbox.isSending = false;
  if (outbox.trouble === "offline" || outbox.trouble === "login") {
    timer = setTimeout(attempt, RETRY_MS[failures++] ?? RETRY_MS.at(-1));
    // There may be room by now.
    for (const draft of drafts.filter((one) => !storage.isStored(one))) storage.store(draft);
  } else {
    failures = 0;
    attempt();
  }
  announce();
}

/** Send what is waiting, after a pause in the typing. After a failure, the next retry takes it. */
export function send(delay = 0) {
  if (!failures) {
    clearTimeout(timer);
    if (delay) timer = setTimeout(attempt, delay);
    else attempt();
  }
  announce();
}

export function sendNow() {
  outbox.page?.commit();
  attempt();
}

/**
 * What a poll has found out about the connection.
 * @param {import("./delivery.js").Trouble | null} trouble
 */
export function heard(trouble) {
  const isRetrying = waiting().length || outbox.page?.needsAnswer?.();
  if (!isRetrying) failures = 0;
  if (!isRetrying || trouble === "access") outbox.trouble = trouble;
  else if (outbox.trouble && !trouble) attempt();
  announce();
}

/** @param {Page} page */
export function startOutbox(page) {
  outbox.page = page;
  for (const draft of drafts) storage.store(Object.assign(draft, place, { tab: storage.tab }));
  send();
}

/** A last try. The drafts stay in the storage, and the next page finds out how it went. */
function leave() {
  outbox.page?.commit();
  hasLeft = true;
  updateLease();
  const all = waiting();
  const cells = all.map(storage.cellOf);
  const firstOfEachInput = all.filter((_one, at) => cells[at] && cells.indexOf(cells[at]) === at);
  const batches = all[0]?.steps ? [nextBatch(all)] : firstOfEachInput.map((one) => [one]);
  for (const batch of batches) sendWhileClosing(batch[0].url, formValues(batch));
}

// Another tab has settled a conflict that this one shows too.
storage.onOtherTabsChange((removedId) => {
  const draft = drafts.find((one) => one.id === removedId && one.refusal);
  if (!draft) return;
  discard(draft);
  outbox.page?.receive({ applied: 0, withoutNews: true, discarded: draft }, []);
  announce();
});

addEventListener("online", attempt);
addEventListener("focus", () => failures && attempt());
document.addEventListener("visibilitychange", () => document.hidden && sendNow());
addEventListener("pagehide", leave);

// Back can bring a page out of the browser's memory, with drafts that others have sent since.
addEventListener("pageshow", ({ persisted }) => {
  hasLeft = false;
  if (!persisted || !outbox.page) return;
  if (!drafts.every(storage.isStored)) send();
  else if (location.pathname === place.page) location.reload();
  else location.replace(place.page);
});
