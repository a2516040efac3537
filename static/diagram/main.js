// Starts the diagram's editor, and keeps its results and its status up to date.

import { setAttribute, setText } from "../editor/dom.js";
import { Fragment } from "../editor/fragment.js";
import { gettext, on, setup } from "../editor/setup.js";
import { drawInputs, targetOf } from "./inputs.js";
import { drawPicture, keepReadable } from "./picture.js";
import { diagram, isSaving, keyOf, refusals, resume, saveTyped, unsaved } from "./saving.js";

const results = document.getElementById("results");
const status = document.getElementById("status");
const view = { tab: "working", step: "", folds: new Set(), text: diagram.state.text, focus: null };
const fragment = new Fragment(results, setup.urls.results, () => {
  const faults = new Set(Array.from(results.querySelectorAll("[data-at]"), ({ dataset }) => dataset.at));
  for (const input of document.querySelectorAll("input[data-field]")) {
    setAttribute(input, "aria-invalid", input.value && faults.has(keyOf(targetOf(input))) && "true");
  }
  const picture = results.querySelector(".picture");
  keepReadable(picture);
  // A wide fault tree opens at its top event.
  if (picture && view.tab === "tree" && !view.focus) picture.scrollLeft = (picture.scrollWidth - picture.clientWidth) / 2;
  if (view.focus) results.querySelector(view.focus)?.focus();
  view.focus = null;
});
let afterSaving = null;

function refresh() {
  const query = new URLSearchParams({ tab: view.tab, step: view.step });
  for (const path of view.folds) query.append("fold", path);
  fragment.url = `${setup.urls.results}?${query}`;
  fragment.refreshSoon(0);
}

function drawStatus() {
  const state = diagram.offline ? "offline" : isSaving() ? "saving" : unsaved.size ? "problem" : "saved";
  const words = {
    offline: gettext("Not saved yet. Check the connection and your login."),
    saving: gettext("Saving…"),
    problem: gettext("Not all is saved"),
    saved: gettext("All saved"),
  };
  setText(status, words[state]);
  status.dataset.state = state;
  if (state === "saving" || state === "offline") return;
  const link = afterSaving;
  afterSaving = null;
  link?.click();
}

document.getElementById("result-tabs").addEventListener("click", ({ target, currentTarget }) => {
  if (!target.dataset.tab) return;
  for (const tab of currentTarget.children) tab.setAttribute("aria-pressed", String(tab === target));
  view.tab = target.dataset.tab;
  refresh();
});

function act({ target }) {
  const { step, fold } = target.closest("[data-step], [data-fold]")?.dataset ?? {};
  if (step !== undefined) view.step = step;
  else if (!fold) return;
  else if (!view.folds.delete(fold)) view.folds.add(fold);
  view.focus = fold && `[data-fold="${fold}"]`;
  refresh();
}

results.addEventListener("click", act);
results.addEventListener("keydown", (event) => {
  if (!event.target.dataset.fold || !["Enter", " "].includes(event.key)) return;
  event.preventDefault();
  act(event);
});

// A download must include the last thing typed.
document.addEventListener("click", (event) => {
  const link = event.target.closest("main a[href]");
  if (!link?.click || !isSaving()) return;
  event.preventDefault();
  afterSaving = link;
  saveTyped();
});
addEventListener("beforeunload", (event) => (diagram.offline || refusals.size > 0) && unsaved.size && event.preventDefault());

on("status", drawStatus);
on("changed", () => {
  if (view.text !== diagram.state.text) Object.assign(view, { text: diagram.state.text, step: "", folds: new Set() });
  refresh();
});
resume();
drawPicture();
drawInputs();
drawStatus();
refresh();
