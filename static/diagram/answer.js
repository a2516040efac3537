// The answer to an exercise saves by itself. Until the server has it, the browser keeps it.

import { gettext, setup } from "../editor/setup.js";
import { startBuilder, treeData } from "./tree-builder.js";

const form = document.getElementById("answer-form");
const status = document.getElementById("status");
const KEY = `fmea:${setup.key}`;
let unsent = false;
let sending = Promise.resolve();
let timer;

function say(state, words) {
  status.textContent = words;
  status.dataset.state = state;
}

function inBrowser(action) {
  try {
    return action();
  } catch {
    return null; // without storage, the warning on leaving has to do
  }
}

async function sendNow() {
  if (!unsent) return;
  unsent = false;
  const request = { method: "POST", body: new URLSearchParams(new FormData(form)), redirect: "manual" };
  const answer = await fetch(setup.draftUrl, request).then((response) => response.json()).catch(() => null);
  if (!answer) {
    unsent = true;
    timer = setTimeout(send, 3000);
    return say("offline", gettext("Not saved yet. Check the connection and your login."));
  }
  if (answer.message) return say("problem", answer.message);
  document.getElementById("tree-picture").innerHTML = answer.picture; // escaped by the server
  if (unsent) return;
  if (answer.stored) inBrowser(() => localStorage.removeItem(KEY));
  say("saved", answer.stored ? gettext("All saved") : "");
}

function send() {
  clearTimeout(timer);
  return (sending = sending.then(sendNow));
}

function changed(delay = 0) {
  const { value, working, fault_tree: tree } = form.elements;
  tree.value = JSON.stringify(treeData());
  unsent = true;
  inBrowser(() => localStorage.setItem(KEY, JSON.stringify({ value: value.value, working: working.value, tree: treeData() })));
  say("saving", gettext("Saving…"));
  clearTimeout(timer);
  timer = setTimeout(send, delay);
}

const kept = inBrowser(() => JSON.parse(localStorage.getItem(KEY)));
startBuilder(kept?.tree ?? setup.tree, changed);
form.elements.fault_tree.value = JSON.stringify(treeData());
if (kept) {
  for (const name of ["value", "working"]) form.elements[name].value = kept[name];
  changed();
}

form.addEventListener("input", ({ target }) => target.name && changed(600));
// Enter in the value must not hand in half an answer.
form.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("input") && event.preventDefault());
form.addEventListener("click", async (event) => {
  const link = event.target.closest("a[download]");
  if (!link || status.dataset.state !== "saving") return;
  event.preventDefault();
  await send();
  if (status.dataset.state === "saved") link.click();
});
addEventListener("beforeunload", (event) => status.dataset.state === "offline" && event.preventDefault());
