// @ts-check
// Asks the server what is new, again and again, but never from a hidden tab.

import { troubleIn } from "./delivery.js";
import { heard, outbox } from "./outbox.js";

const TROUBLED_MS = 5000;
const BUSY = 202; // the server has put the poll off, because saves come first

/**
 * Returns a test of whether no save has been under way since. A save's answer brings the same
 * news as a poll's, and taking in the older one would set the clock back.
 */
export function watchForSaves() {
  const { attempts, isSending } = outbox;
  return () => !isSending && attempts === outbox.attempts;
}

/**
 * @param {() => Promise<import("../requests.js").Reply>} ask
 * @param {() => number} pause in milliseconds
 * @param {(trouble: string | null) => void} [onReply]
 */
export function startPolling(ask, pause, onReply) {
  let isAsking = false;
  let timer = 0;
  const poll = async () => {
    clearTimeout(timer);
    if (isAsking || document.hidden) return;
    isAsking = true;
    const reply = await ask();
    isAsking = false;
    const trouble = reply.status === BUSY ? outbox.trouble : troubleIn(reply);
    onReply?.(trouble);
    heard(trouble);
    timer = setTimeout(poll, trouble ? TROUBLED_MS : pause());
  };
  document.addEventListener("visibilitychange", poll);
  addEventListener("online", poll);
  poll();
}
