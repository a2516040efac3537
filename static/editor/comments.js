// The comments pane. The box for writing stands outside the list, so no refresh can disturb it.

import { refresher } from "../panes.js";
import { onHtmx, trigger } from "../requests.js";
import { add, announce, discard, drafts } from "../saving/outbox.js";
import { setAttribute, setText } from "./dom.js";
import { bindPaneButton, openPane, showPane } from "./drawer.js";
import { newId } from "./ids.js";
import { ROW_LEVELS } from "./layout.js";
import { gettext, on, setup } from "./setup.js";
import { body, lineOf } from "./table.js";
import { tree } from "./tree.js";

const list = document.getElementById("comments");
const form = document.getElementById("comment-form");
const part = (name) => form.querySelector(`[data-slot="${name}"]`);
const refreshSoon = refresher(list);
let kept = drafts.findLast((one) => one.local);
let draft = kept?.fields ?? { id: newId(), text: "" };
let sent = draft;

function setDraft(changes) {
  draft = { ...draft, ...changes };
  if (kept) discard(kept);
  kept = draft.text ? add({ local: true, fields: draft, text: draft.text }) : null;
  announce();
  for (const name of ["id", "text", "node", "reply_to"]) {
    if (form.elements[name].value !== (draft[name] ?? "")) form.elements[name].value = draft[name] ?? "";
  }
  setText(part("about"), draft.about ?? gettext("On the whole sheet"));
  part("reset").hidden = !draft.about;
}

function writeAbout(target) {
  setDraft({ node: null, reply_to: null, about: null, ...target });
  form.elements.text.focus();
}

function markRows() {
  for (const marked of body.querySelectorAll("[data-comments]")) delete marked.dataset.comments;
  for (const thread of list.querySelectorAll(":scope > div > [data-node]")) {
    const node = tree.nodes.get(thread.dataset.node);
    const cell = node && lineOf(node)?.cells.find(({ column }) => column.name === "details");
    if (cell) cell.td.dataset.comments = Number(cell.td.dataset.comments ?? 0) + 1;
  }
}

function drawn() {
  const { open, unread } = list.firstElementChild.dataset;
  const count = document.getElementById("comment-count");
  const seen = openPane() === "comments";
  setText(count, Number(unread) && !seen ? gettext("%(count)s new", { count: unread }) : Number(open) ? open : "");
  setAttribute(count, "class", Number(unread) && !seen && "badge");
  markRows();
  if (seen && Number(unread)) trigger(document.getElementById("mark-read"), "read");
}

form.addEventListener("input", () => setDraft({ text: form.elements.text.value }));
form.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  if (key === "Enter" && (ctrlKey || metaKey)) form.requestSubmit();
});
onHtmx(list, "afterSettle", drawn);
onHtmx(form, "beforeRequest", () => (sent = draft));
form.addEventListener("comment-added", ({ detail }) => {
  if (draft.id !== detail.id) return;
  setText(document.getElementById("comment-error"), "");
  const typedSince = draft.text.startsWith(sent.text) ? draft.text.slice(sent.text.length) : draft.text;
  setDraft({ id: newId(), text: typedSince, node: null, reply_to: null, about: null });
});
part("reset").addEventListener("click", () => writeAbout({}));

list.addEventListener("click", ({ target }) => {
  const { replyTo, about } = target.dataset;
  if (replyTo) writeAbout({ reply_to: replyTo, about });
});

on("comment-on", (row) => {
  const node = ROW_LEVELS.map((level) => row[level]).findLast((one) => !one.ghost);
  showPane("comments");
  writeAbout(node ? { node: node.id, about: gettext("On row %(number)s", { number: row.number }) } : {});
});
on("comments", () => refreshSoon(0));
on("drawn", markRows);
on("pane", (name) => {
  if (name !== "comments") return;
  refreshSoon(0); // rows may have been renumbered
  if (list.firstElementChild) drawn();
});

export function startComments() {
  bindPaneButton(document.getElementById("comments-toggle"), "comments");
  setDraft({});
  if (location.hash === "#comments") showPane("comments");
  else if (setup.counters.comment_revision) refreshSoon(0);
}
