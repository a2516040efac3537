// The comments pane. The box for writing stands outside the list, so no refresh can disturb it.

import { setAttribute, setText } from "./dom.js";
import { bindPaneButton, openPane, showPane } from "./drawer.js";
import { Fragment } from "./fragment.js";
import { newId } from "./ids.js";
import { ROW_LEVELS } from "./layout.js";
import { csrfToken } from "./outbox.js";
import { gettext, on, setup } from "./setup.js";
import { shelf } from "./shelf.js";
import { body, lineOf } from "./table.js";
import { tree } from "./tree.js";

const list = document.getElementById("comments");
const form = document.getElementById("comment-form");
const part = (name) => form.querySelector(`[data-slot="${name}"]`);
const fragment = new Fragment(list, setup.urls.comments, drawn);
const kept = shelf("comment");
let draft = kept.all()[0] ?? { id: newId(), text: "" };

function setDraft(changes) {
  draft = { ...draft, ...changes };
  if (draft.text) kept.put("draft", draft);
  else kept.drop("draft");
  if (form.elements.text.value !== draft.text) form.elements.text.value = draft.text;
  setText(part("about"), draft.about ?? gettext("On the whole sheet"));
  part("reset").hidden = !draft.about;
}

function writeAbout(target) {
  setDraft({ node: null, reply_to: null, about: null, ...target });
  form.elements.text.focus();
}

/** Returns what went wrong, if anything did. */
async function post(action) {
  try {
    const headers = { "Content-Type": "application/json", "X-CSRFToken": csrfToken() };
    const request = { method: "POST", redirect: "manual", headers, body: JSON.stringify(action) };
    const response = await fetch(setup.urls.comments, request);
    if (!response.ok) return (await response.json()).message;
    fragment.draw(await response.text());
    return "";
  } catch {
    return gettext("It could not be sent. Your text is kept here; try again.");
  }
}

function markRows() {
  for (const marked of body.querySelectorAll("[data-comments]")) delete marked.dataset.comments;
  for (const thread of list.querySelectorAll(":scope > div > [data-node]")) {
    const node = tree.nodes.get(thread.dataset.node);
    const cell = node && lineOf(node)?.cells.find(({ column }) => column.name === "details");
    if (cell) cell.td.dataset.comments = Number(cell.td.dataset.comments ?? 0) + 1;
  }
}

function drawn({ dataset: { open, unread, last } }) {
  const count = document.getElementById("comment-count");
  const seen = openPane() === "comments";
  setText(count, Number(unread) && !seen ? gettext("%(count)s new", { count: unread }) : Number(open) ? open : "");
  setAttribute(count, "class", Number(unread) && !seen && "badge");
  markRows();
  if (!seen || !Number(unread)) return;
  // The answer is not drawn, so that what was new stays marked while it is being read.
  const headers = { "Content-Type": "application/json", "X-CSRFToken": csrfToken() };
  const read = JSON.stringify({ action: "read", number: Number(last) });
  fetch(setup.urls.comments, { method: "POST", headers, body: read }).catch(() => {});
}

form.addEventListener("input", () => setDraft({ text: form.elements.text.value }));
form.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  if (key === "Enter" && (ctrlKey || metaKey)) form.requestSubmit();
});
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const sent = draft;
  const error = await post({ action: "add", ...sent });
  setText(part("error"), error);
  if (error || draft.id !== sent.id) return;
  const typedSince = draft.text.startsWith(sent.text) ? draft.text.slice(sent.text.length) : draft.text;
  setDraft({ id: newId(), text: typedSince, node: null, reply_to: null, about: null });
});
part("reset").addEventListener("click", () => writeAbout({}));

list.addEventListener("click", async ({ target }) => {
  const { action, id, about } = target.dataset;
  if (action === "reply") writeAbout({ reply_to: id, about });
  else if (action) setText(part("error"), await post({ action, id }));
});

on("comment-on", (row) => {
  const node = ROW_LEVELS.map((level) => row[level]).findLast((one) => !one.ghost);
  showPane("comments");
  writeAbout(node ? { node: node.id, about: gettext("On row %(number)s", { number: row.number }) } : {});
});
on("comments", () => fragment.refreshSoon(0));
on("drawn", markRows);
on("pane", (name) => {
  if (name !== "comments") return;
  fragment.refreshSoon(0); // rows may have been renumbered
  if (list.firstElementChild) drawn(list.firstElementChild);
});

export function startComments() {
  bindPaneButton(document.getElementById("comments-toggle"), "comments");
  setDraft({});
  if (location.hash === "#comments") showPane("comments");
  else if (setup.counters.comment_revision) fragment.refreshSoon(0);
}
