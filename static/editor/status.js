// Says, at every moment, whether all is saved.

import { setAttribute, setText } from "./dom.js";
import { focusField } from "./fields.js";
import { outbox, send, sendOnLeaving } from "./outbox.js";
import { problems, stranded } from "./problems.js";
import { gettext, on } from "./setup.js";
import { storage } from "./shelf.js";
import { showToast } from "./toast.js";
import { commit, hasUnsentText } from "./typing.js";

const status = document.getElementById("status");
const WORDS = {
  saved: gettext("All saved"),
  saving: gettext("Saving…"),
  problem: gettext("Not all is saved"),
  offline: gettext("No connection"),
  login: gettext("Logged out"),
  access: gettext("No access"),
};
let afterSaving = null;

function state() {
  if (outbox.trouble) return outbox.trouble;
  if (outbox.waiting || hasUnsentText()) return "saving";
  return problems.size || stranded.length ? "problem" : "saved";
}

export function drawStatus() {
  const now = state();
  setText(status, now === "offline" && outbox.waiting ? gettext("Not saved") : WORDS[now]);
  setAttribute(status, "data-state", now);
  for (const notice of document.querySelectorAll("[data-trouble]")) {
    notice.hidden = notice.dataset.trouble !== now;
  }
  if (!afterSaving || now === "saving") return;
  const action = afterSaving;
  afterSaving = null;
  if (outbox.trouble) showToast(gettext("This has to wait until your changes are saved."));
  else action();
}

on("status", drawStatus);

status.addEventListener("click", () => focusField(document.querySelector('[aria-invalid="true"]')));

// A download, or another view of the sheet, must include the last thing typed.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-after-saving]");
  if (!link || !outbox.waiting || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  afterSaving = () => link.click();
  drawStatus();
});

addEventListener("online", send);
addEventListener("focus", send);
document.addEventListener("visibilitychange", () => document.hidden && commit());
addEventListener("pagehide", () => {
  commit();
  sendOnLeaving();
});
addEventListener("beforeunload", (event) => {
  commit();
  if (outbox.waiting && (outbox.trouble || !storage.works)) event.preventDefault();
});
