// Shows in which cell each of the others is.

import { on, setup } from "./setup.js";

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
  others = people.filter((one) => one.user !== setup.user);
  markCells();
});
on("drawn", markCells);
