// A line of inputs for each component. Lines are kept and reused, so typing is never disturbed.

import { arrange } from "../editor/dom.js";
import { on, setup } from "../editor/setup.js";
import { rename } from "../saving/inputs.js";
import { fromTemplate } from "../templates.js";
import { diagram } from "./saving.js";

const lines = new Map();

function drawLine({ name, kind }) {
  if (!lines.has(name)) lines.set(name, fromTemplate("component"));
  const line = lines.get(name);
  for (const input of line.querySelectorAll("[data-field]")) {
    const { field, label } = Object.assign(input.dataset, { component: name, save: `${input.dataset.field}:${name}` });
    input.setAttribute("aria-label", `${label}: ${name}`);
    input.hidden = (field === "trials" && kind !== "test") || (field === "value" && kind === "unknown");
    if (field === "value") input.placeholder = line.querySelector(`option[value="${kind}"]`).dataset.hint ?? "";
  }
  for (const parameter of line.querySelectorAll("[data-kinds]")) {
    parameter.hidden = !parameter.dataset.kinds.split(" ").includes(kind);
    parameter.querySelector("input").hidden = parameter.hidden;
  }
  return line;
}

export function drawInputs() {
  const { components } = diagram.state;
  const names = new Set(components.map(({ name }) => name));
  for (const name of lines.keys()) if (!names.has(name)) lines.delete(name);
  const inOrder = [...components].sort((one, other) => one.name.localeCompare(other.name, "en", { numeric: true }));
  arrange(document.getElementById("components"), inOrder.map(drawLine));
  for (const input of document.querySelectorAll("[data-save]")) input.disabled = !setup.editable;
  document.getElementById("target-field").hidden = !components.some(({ kind }) => kind === "unknown");
}

// Enter goes down the column, as in a spreadsheet.
document.addEventListener("keydown", ({ key, target }) => {
  if (key !== "Enter" || !target.matches("input[data-component]")) return;
  const column = [...document.querySelectorAll(`[data-field="${target.dataset.field}"]:not([hidden])`)];
  const next = column[column.indexOf(target) + 1];
  next?.focus();
  next?.select();
});

on("renamed", ([old, name]) => {
  if (!lines.has(old)) return;
  lines.set(name, lines.get(old));
  for (const input of lines.get(old).querySelectorAll("[data-field]")) rename(input, `${input.dataset.field}:${name}`);
});
on("changed", drawInputs);
