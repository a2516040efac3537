// Starts the diagram's editor, and keeps its results up to date.

import "../saving/refusals.js";

import { on } from "../editor/setup.js";
import { refresher } from "../panes.js";
import { onHtmx } from "../requests.js";
import { showInputs } from "../saving/inputs.js";
import { drawInputs } from "./inputs.js";
import { drawPicture, keepReadable } from "./picture.js";
import { diagram, startSaving } from "./saving.js";

const results = document.getElementById("results");
const form = document.getElementById("result-view");
const refreshSoon = refresher(form);
const view = { revision: diagram.revision, text: diagram.state.text, focus: null };

onHtmx(results, "afterSwap", () => {
  const faults = new Set(Array.from(results.querySelectorAll("[data-at]"), ({ dataset }) => dataset.at));
  for (const input of document.querySelectorAll("input[data-save]")) {
    if (input.toggleAttribute("data-faulty", Boolean(input.value) && faults.has(input.dataset.save))) input.ariaInvalid = "true";
  }
  showInputs();
  const picture = results.querySelector(".picture:not(.plot)");
  keepReadable(picture);
  // A wide fault tree opens at its top event.
  if (picture && form.elements.tab.value === "tree" && !view.focus) picture.scrollLeft = (picture.scrollWidth - picture.clientWidth) / 2;
  if (view.focus) results.querySelector(view.focus)?.focus();
  view.focus = null;
});

document.getElementById("result-tabs").addEventListener("click", ({ target, currentTarget }) => {
  if (!target.dataset.tab) return;
  for (const tab of currentTarget.children) tab.setAttribute("aria-pressed", String(tab === target));
  form.elements.tab.value = target.dataset.tab;
});

/** A gate in the picture cannot be a form's button, so it ticks a hidden input. */
function act({ target }) {
  const { fold } = target.closest("[data-fold]")?.dataset ?? {};
  if (!fold) return;
  const folded = form.querySelector(`[name="fold"][value="${fold}"]`);
  if (folded) folded.remove();
  else form.append(Object.assign(form.elements.tab.cloneNode(), { name: "fold", value: fold }));
  view.focus = `[data-fold="${fold}"]`;
  refreshSoon(0);
}

results.addEventListener("click", act);
results.addEventListener("keydown", (event) => {
  if (!event.target.dataset.fold || !["Enter", " "].includes(event.key)) return;
  event.preventDefault();
  act(event);
});

on("changed", () => {
  if (view.revision === diagram.revision) return;
  if (view.text !== diagram.state.text) for (const input of form.querySelectorAll('input[name="step"], [name="fold"]')) input.remove();
  Object.assign(view, { revision: diagram.revision, text: diagram.state.text });
  refreshSoon(0);
});
drawPicture();
drawInputs();
startSaving();
