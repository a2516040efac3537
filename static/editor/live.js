// Asks the server what is new: often while others are here, seldom when alone, never when hidden.

import { newId } from "./ids.js";
import { csrfToken, isSending, outbox, send, takeIn } from "./outbox.js";
import { emit, on, setup } from "./setup.js";
import { tree } from "./tree.js";

const EVERY_MS = { together: 2000, alone: 4000, troubled: 5000 };
const HEARTBEAT_MS = 30000;

export const tab = newId();

const counters = { ...setup.counters, presence_revision: -1 };
let told = { cell: null, at: 0 };
let together = false;
let timer;
let asking = false;

function post(body, more) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": csrfToken() };
  return { method: "POST", headers, body: JSON.stringify({ tab, ...body }), ...more };
}

/** Where I am goes along with a poll: when I have moved and someone can see it, or it is due. */
function whereabouts() {
  const cell = document.activeElement.dataset.key ?? "";
  const due = Date.now() - told.at >= HEARTBEAT_MS;
  return due || (together && cell !== told.cell) ? { cell } : null;
}

async function ask() {
  const [revision, where] = [tree.revision, whereabouts()];
  const url = `${setup.urls.poll}?${new URLSearchParams({ ...counters, revision })}`;
  const options = { redirect: "manual", signal: AbortSignal.timeout(30000) };
  const response = await fetch(url, where ? post(where, options) : options);
  if (!response.ok) return { 0: "login", 403: "login", 404: "access" }[response.status] ?? "offline";
  if (response.status === 202) return outbox.trouble; // the server is busy, and saves come first
  if (where) told = { ...where, at: Date.now() };
  if (response.status === 200) hear(await response.json(), revision);
  return null;
}

function hear({ update, people, role, comment_revision, presence_revision }, askedAt) {
  // A save's answer brings the same news. Taking this one in as well could set the clock back.
  if (update && askedAt === tree.revision && !isSending()) takeIn(update);
  if (people) {
    together = people.some((one) => one.tab !== tab);
    emit("people", people);
  }
  if (comment_revision !== counters.comment_revision) emit("comments");
  Object.assign(counters, { comment_revision, presence_revision });
  if (role !== counters.role) location.reload(); // unsent edits are kept for the new page
}

async function poll() {
  clearTimeout(timer);
  if (asking || document.hidden) return;
  asking = true;
  const trouble = await ask().catch(() => "offline");
  asking = false;
  if (trouble === "access") emit("access-lost");
  if (!outbox.waiting || trouble === "access") outbox.trouble = trouble;
  else if (outbox.trouble && !trouble) send();
  emit("status");
  timer = setTimeout(poll, EVERY_MS[trouble ? "troubled" : together ? "together" : "alone"]);
}

function leave() {
  if (!told.at) return;
  told = { cell: null, at: 0 };
  fetch(setup.urls.poll, post({ leaving: true }, { keepalive: true })).catch(() => {});
}

export const startPolling = poll;

document.addEventListener("visibilitychange", () => (document.hidden ? leave() : poll()));
addEventListener("pagehide", leave);
addEventListener("online", poll);
on("access-lost", () => {
  document.activeElement.blur(); // which saves, so that a refusal keeps what was being typed
  document.body.classList.add("no-access");
  counters.role = "none"; // if access comes back, the page is loaded afresh
});
