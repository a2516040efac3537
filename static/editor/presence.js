// Shows who else is here, and in which cell.

import { element } from "./dom.js";
import { tab } from "./live.js";
import { gettext, on, setup } from "./setup.js";

const list = document.getElementById("people");
let others = [];

function markCells() {
  for (const marked of document.querySelectorAll("[data-who]")) delete marked.dataset.who;
  for (const { cell, name } of others.filter((one) => one.cell)) {
    for (const input of document.querySelectorAll(`[data-key="${CSS.escape(cell)}"]`)) {
      const { dataset } = input.closest(".grows") ?? input;
      dataset.who = dataset.who ? `${dataset.who}, ${name}` : name;
    }
  }
}

on("people", (people) => {
  others = people.filter((one) => one.tab !== tab && one.user !== setup.user);
  const names = [...new Map(others.map((one) => [one.user, one.name])).values()];
  const label = element("span", { class: "muted" }, gettext("Also here:"));
  list.replaceChildren(...(names.length ? [label] : []), ...names.map((name) => element("b", {}, name)));
  markCells();
});
on("drawn", markCells);
