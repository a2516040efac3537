// @ts-check
// Puts the story's phrases into cells: by a click on each, by dragging, or by typing.

import { LEAST_TYPED, MOST_OFFERED, offer } from "../completion-list.js";
import { fold } from "../editor/folding.js";
import { byId, findAll } from "../templates.js";
import { body, cellAt, cellsIn, fill, takesPhrase } from "./cells.js";

const story = byId("story");
const phrases = findAll(story, "[data-text]");
const texts = [...new Set(phrases.map((phrase) => phrase.dataset.text ?? ""))].sort();
let held = "";

/** @param {EventTarget | null} target */
const textAt = (target) =>
  (target instanceof Element && target.closest("[data-text]")?.getAttribute("data-text")) || "";

/** @param {string} text */
function hold(text) {
  held = text;
  for (const phrase of phrases) phrase.ariaPressed = String(phrase.dataset.text === text);
}

/** @param {Event} event */
function put(event) {
  const cell = cellAt(event.target);
  if (!held || !cell || !takesPhrase(cell)) return;
  event.preventDefault();
  fill(cell, held);
  hold("");
}

export function showUsed() {
  const used = new Set(cellsIn(body).map((cell) => fold(cell.value.trim())));
  for (const phrase of phrases) {
    phrase.toggleAttribute("data-used", used.has(fold(phrase.dataset.text ?? "")));
  }
}

story.addEventListener("click", ({ target }) =>
  hold(textAt(target) === held ? "" : textAt(target)),
);
story.addEventListener("keydown", (event) => {
  if (!textAt(event.target) || (event.key !== "Enter" && event.key !== " ")) return;
  event.preventDefault();
  hold(textAt(event.target));
});
story.addEventListener("dragstart", (event) => {
  hold(textAt(event.target));
  if (held) event.dataTransfer?.setData("text/plain", held);
});
story.addEventListener("dragend", () => hold(""));
document.addEventListener("keydown", ({ key }) => key === "Escape" && hold(""));

// Before the cell gets the focus, so that a phone's keyboard stays down.
body.addEventListener("mousedown", put);
body.addEventListener("keydown", (event) => event.key === "Enter" && put(event), true);
body.addEventListener("dragover", (event) => {
  if (held && takesPhrase(cellAt(event.target))) event.preventDefault();
});
body.addEventListener("drop", (event) => {
  if (held) event.preventDefault();
  put(event);
});

body.addEventListener("input", ({ target, isTrusted }) => {
  const cell = cellAt(target);
  if (!cell || !isTrusted || !takesPhrase(cell)) return;
  const typed = fold(cell.value.trim());
  const words = typed.split(/\s+/);
  const found = texts.filter((text) => words.every((word) => fold(text).includes(word)));
  const isOffered = typed.length >= LEAST_TYPED && !found.some((text) => fold(text) === typed);
  offer(cell, isOffered ? found.slice(0, MOST_OFFERED) : [], (text) => fill(cell, text));
});
