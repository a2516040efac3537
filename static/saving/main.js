// @ts-check
// Starts the outbox on every page of a logged-in user.

import "../panes.js";
import "./leaving.js";
import "./status.js";

import { byId, slot } from "../templates.js";
import { isWaiting } from "./drafts.js";
import { otherDrafts, sendLeftOvers, stalled } from "./left-overs.js";
import { onChange, outbox } from "./outbox.js";
import { showUnsaved } from "./unsaved-list.js";

const notice = byId("left-overs-notice");
let timer = 0;

const stuck = () =>
  otherDrafts().filter((draft) => draft.refusal || (isWaiting(draft) && stalled.has(draft.url)));

// Reading the storage can wait until the typing pauses.
onChange(() => {
  clearTimeout(timer);
  timer = setTimeout(
    () => notice.toggleAttribute("hidden", !stuck().length),
    outbox.page ? 300 : 0,
  );
});
slot(notice, "show").addEventListener("click", () => showUnsaved(stuck, "look"));
sendLeftOvers();
