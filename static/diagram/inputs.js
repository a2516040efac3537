// The inputs: title, text form, time, and a line for each component. Typing is never overwritten.

import { arrange, button, element } from "../editor/dom.js";
import { gettext, on, setup } from "../editor/setup.js";
import { diagram, keyOf, refusals, saveTyped, settle, storedValue, type, unsaved } from "./saving.js";

const PAUSE_MS = 500;
const KINDS = {
  reliability: [gettext("Reliability"), gettext("0.95 or 95%")],
  test: [gettext("From a test"), gettext("Successes")],
  failure_rate: [gettext("Failure rate"), gettext("per hour")],
  mtbf: ["MTBF", gettext("hours")],
  unknown: [gettext("Unknown"), ""],
};
const lines = new Map();
let timer;

export const targetOf = ({ dataset: { field, component } }) => ({ field, component });

function makeLine() {
  const input = (field, more) => element("input", { "data-field": field, autocomplete: "off", ...more });
  const select = (field, choices) =>
    element("select", { "data-field": field }, ...choices.map(([value, text]) => element("option", { value }, text)));
  return element(
    "div",
    { class: "component" },
    input("name", { maxlength: 60 }),
    input("label", { maxlength: 200, placeholder: gettext("Description") }),
    select("kind", Object.entries(KINDS).map(([kind, [text]]) => [kind, text])),
    element("span", {}, input("value", { maxlength: 100 }), input("trials", { maxlength: 100, placeholder: gettext("Trials") })),
    setup.parts.length && select("part", [["", gettext("Not linked to a part")], ...setup.parts]),
  );
}

function drawLine({ name, kind }) {
  if (!lines.has(name)) lines.set(name, makeLine());
  const line = lines.get(name);
  const words = {
    name: gettext("Name"),
    label: gettext("Description"),
    kind: gettext("Given as"),
    value: gettext("Value"),
    trials: gettext("Trials"),
    part: gettext("Part"),
  };
  for (const input of line.querySelectorAll("[data-field]")) {
    const { field } = Object.assign(input.dataset, { component: name });
    input.setAttribute("aria-label", `${words[field]}: ${name}`);
    input.hidden = (field === "trials" && kind !== "test") || (field === "value" && kind === "unknown");
    if (field === "value") input.placeholder = KINDS[kind][1];
  }
  return line;
}

function drawRefusal([key, { message, stale }]) {
  const typed = unsaved.get(key);
  const choosable = stale && typed && (!typed.component || lines.has(typed.component));
  const keepMine = choosable && button(gettext("Keep mine"), () => settle(key, true));
  return element(
    "div",
    { class: "notice error buttons small" },
    element("span", {}, typed?.component && element("b", {}, `${typed.component}: `), message),
    choosable && element("span", {}, `${gettext("It now says:")} `, element("q", {}, storedValue(typed))),
    stale && typed && !choosable && element("q", {}, typed.value),
    keepMine,
    typed && button(gettext("Discard"), () => settle(key, false)),
  );
}

export function drawInputs() {
  const { components } = diagram.state;
  const names = new Set(components.map(({ name }) => name));
  for (const name of lines.keys()) if (!names.has(name)) lines.delete(name);
  const inOrder = [...components].sort((one, other) => one.name.localeCompare(other.name, "en", { numeric: true }));
  arrange(document.getElementById("components"), inOrder.map(drawLine));
  for (const input of document.querySelectorAll("[data-field]")) {
    const target = targetOf(input);
    const value = unsaved.get(keyOf(target))?.value ?? storedValue(target);
    // What was just saved from here may differ in its spaces, and must not jump under the caret.
    if (input.value !== value && !(input === document.activeElement && input.typedIn)) input.value = value;
    input.disabled = !setup.editable;
  }
  document.getElementById("target-field").hidden = !components.some(({ kind }) => kind === "unknown");
  document.getElementById("refusals").replaceChildren(...[...refusals].map(drawRefusal));
}

document.addEventListener("input", ({ target: input }) => {
  if (!input.dataset.field || input.dataset.field === "name") return;
  input.typedIn = input.matches("input");
  type(targetOf(input), input.value);
  clearTimeout(timer);
  timer = setTimeout(saveTyped, input.typedIn ? PAUSE_MS : 0);
});

document.addEventListener("change", ({ target: input }) => {
  if (input.dataset.field === "name") type(targetOf(input), input.value);
  if (input.dataset.field) saveTyped();
});

document.addEventListener("focusout", ({ target: input }) => {
  if (!input.typedIn) return;
  input.typedIn = false;
  if (!unsaved.has(keyOf(targetOf(input)))) input.value = storedValue(targetOf(input));
});

// Enter goes down the column, as in a spreadsheet.
document.addEventListener("keydown", ({ key, target }) => {
  if (key !== "Enter" || !target.matches("input[data-component]")) return;
  const column = [...document.querySelectorAll(`[data-field="${target.dataset.field}"]:not([hidden])`)];
  const next = column[column.indexOf(target) + 1];
  next?.focus();
  next?.select();
});

on("renamed", ([old, name]) => lines.set(name, lines.get(old)));
on("changed", drawInputs);
