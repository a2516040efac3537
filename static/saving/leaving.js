// @ts-check
// Handing in, downloading and logging out wait for the drafts, or say which are not saved.
//
// Such a link or form has `data-after-saving`. Its value is how the addresses of the drafts that
// matter begin. Empty means this page's own. `data-if-unsaved` can be "blocked" or "logout".

import { isLeased, isStored, isWaiting } from "./drafts.js";
import { sendLeftOvers, stalled } from "./left-overs.js";
import { discard, outbox, drafts as own, sendNow, waiting } from "./outbox.js";
import { everyDraft, showUnsaved } from "./unsaved-list.js";

/** @typedef {import("./drafts.js").Draft} Draft */

const PATIENCE_MS = 6000; // with no draft saved, however many there are

let isHolding = false;
let isPassing = false;
let warnedAt = Number.NEGATIVE_INFINITY;

/** @param {HTMLElement} marked */
function draftsFor({ dataset: { afterSaving: scope, ifUnsaved } }) {
  const inScope = scope ? everyDraft().filter(({ url }) => url.startsWith(scope)) : own;
  // A local draft with no text is a practice answer that has been checked.
  return inScope.filter((draft) => !draft.local || (ifUnsaved === "logout" && draft.text !== ""));
}

/** @param {Draft} draft */
function isOnItsWay(draft) {
  if (!isWaiting(draft)) return false;
  if (own.includes(draft)) return outbox.isSending || !outbox.trouble;
  return isLeased(draft) || !stalled.has(draft.url);
}

/**
 * Resolves to whether to go on.
 * @param {HTMLElement} marked
 */
async function settled(marked) {
  sendLeftOvers();
  let [fewest, deadline] = [Number.POSITIVE_INFINITY, 0];
  do {
    const { length } = draftsFor(marked);
    if (length < fewest) [fewest, deadline] = [length, performance.now() + PATIENCE_MS];
    await new Promise((resume) => setTimeout(resume, 30));
  } while (draftsFor(marked).some(isOnItsWay) && performance.now() < deadline);
  if (!draftsFor(marked).length) return true;
  const why = /** @type {"blocked" | "logout" | undefined} */ (marked.dataset.ifUnsaved);
  const choice = await showUnsaved(() => draftsFor(marked), why ?? "action");
  if (choice) warnedAt = performance.now();
  if (choice === "discard") draftsFor(marked).forEach(discard);
  return Boolean(choice);
}

/**
 * @param {Event} event
 * @param {Element} source
 * @param {() => void} repeat
 */
async function hold(event, source, repeat) {
  const marked = source.closest("[data-after-saving]");
  if (!(marked instanceof HTMLElement) || isPassing) return;
  sendNow();
  if (marked.dataset.ifUnsaved === "logout") {
    for (const checked of everyDraft().filter((one) => one.local && one.text === "")) {
      discard(checked);
    }
  }
  if (!draftsFor(marked).length && !isHolding) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  if (isHolding) return;
  isHolding = true;
  source.setAttribute("aria-busy", "true");
  isPassing = await settled(marked);
  source.removeAttribute("aria-busy");
  if (isPassing) repeat();
  isHolding = isPassing = false;
}

/** @param {MouseEvent} event */
function onClick(event) {
  const link = event.target instanceof Element && event.target.closest("a[href]");
  if (!(link instanceof HTMLAnchorElement) || link.target || event.ctrlKey || event.metaKey) return;
  hold(event, link, () => link.click());
}

/** @param {SubmitEvent} event */
function onSubmit(event) {
  const form = /** @type {HTMLFormElement} */ (event.target);
  // The page may have been refreshed meanwhile, and its buttons with it.
  const submitter = () => (event.submitter?.isConnected ? event.submitter : undefined);
  hold(event, event.submitter?.closest("[data-after-saving]") ?? form, () =>
    form.requestSubmit(submitter()),
  );
}

addEventListener("click", onClick, true);
addEventListener("submit", onSubmit, true);
addEventListener("beforeunload", (event) => {
  outbox.page?.commit();
  const wasWarned = performance.now() - warnedAt < 1000;
  const isStuck = outbox.trouble && waiting().length && !wasWarned;
  if (isStuck || !own.every(isStored)) event.preventDefault();
});
