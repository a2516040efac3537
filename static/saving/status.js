// @ts-check
// Says, at every moment, whether all of this page is saved, and if not, why.

import { findAll } from "../templates.js";
import { isStored, isWaiting } from "./drafts.js";
import { drafts, onChange, outbox, waiting } from "./outbox.js";

const status = document.getElementById("status");
const notices = findAll(document, "[data-trouble]");

function state() {
  const { trouble, page } = outbox;
  if (trouble) return trouble;
  if (waiting().length || outbox.isSending || page?.isTyping()) return "saving";
  if (drafts.some((draft) => draft.refusal)) return "problem";
  return page?.isBehind() ? "behind" : "saved";
}

/** Whether closing the tab now would lose text. A draft on its way needs no storage. */
export const isAtRisk = () =>
  drafts.some((draft) => !isStored(draft) && (outbox.trouble || !isWaiting(draft)));

onChange(() => {
  if (!outbox.page) return;
  const now = state();
  const words = status?.dataset[now === "offline" && waiting().length ? "unsent" : now] ?? "";
  if (status && status.textContent !== words) status.textContent = words;
  status?.setAttribute("data-state", now);
  const shown = [now, isAtRisk() ? "storage" : "kept"];
  for (const notice of notices) notice.hidden = !shown.includes(notice.dataset.trouble ?? "");
});
