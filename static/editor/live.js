// Asks the server what is new: often while others are here, seldom when alone, never when hidden.

import { request, sendWhileClosing } from "../requests.js";
import { tab } from "../saving/drafts.js";
import { startPolling, watchForSaves } from "../saving/polling.js";
import { takeIn } from "./edits.js";
import { emit, setup } from "./setup.js";
import { tree } from "./tree.js";

const EVERY_MS = { together: 2000, alone: 4000 };
const HEARTBEAT_MS = 30000;

const forms = { poll: document.getElementById("poll"), whereabouts: document.getElementById("whereabouts") };
const counters = { ...setup.counters, presence_revision: -1 };
let told = { cell: null, at: 0 };
let together = false;

/** Where I am goes along with a poll: when I have moved and someone can see it, or it is due. */
function whereabouts() {
  const cell = document.activeElement.dataset.key ?? "";
  const due = Date.now() - told.at >= HEARTBEAT_MS;
  return due || (together && cell !== told.cell) ? { cell } : null;
}

async function ask() {
  const [where, isQuiet] = [whereabouts(), watchForSaves()];
  const values = { ...counters, revision: tree.revision, ...(where && { tab, ...where }) };
  const onResult = (news) => (!news.update || isQuiet()) && hear(news);
  const reply = await request(where ? forms.whereabouts : forms.poll, values, { onResult });
  if (where && reply.result) told = { ...where, at: Date.now() };
  return reply;
}

function hear({ update, people, role, comment_revision, presence_revision }) {
  if (update) takeIn(update);
  if (people) {
    together = people.some((one) => one.tab !== tab);
    emit("people", people);
  }
  if (comment_revision !== counters.comment_revision) emit("comments");
  Object.assign(counters, { comment_revision, presence_revision });
  if (role !== counters.role) location.reload(); // unsent edits are kept for the new page
  return true;
}

function loseAccess() {
  document.activeElement.blur(); // which saves, so that a refusal keeps what was being typed
  document.body.classList.add("no-access");
  counters.role = "none"; // if access comes back, the page is loaded afresh
}

function leave() {
  if (!told.at) return;
  told = { cell: null, at: 0 };
  sendWhileClosing(forms.whereabouts.getAttribute("hx-post"), { tab, leaving: "true" });
}

export function startLive() {
  startPolling(ask, () => EVERY_MS[together ? "together" : "alone"], (trouble) => trouble === "access" && loseAccess());
}

document.addEventListener("visibilitychange", () => document.hidden && leave());
addEventListener("pagehide", leave);
