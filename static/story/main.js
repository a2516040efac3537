// @ts-check
// A story exercise. Its cells save by themselves, and a check marks those that are wrong.

import "../saving/refusals.js";

import { onHtmx } from "../requests.js";
import { showInputs, startInputs } from "../saving/inputs.js";
import { byId, findAll } from "../templates.js";
import { addRows, body, cellAt, cellsIn } from "./cells.js";
import { showDitto } from "./ditto.js";
import { showUsed } from "./phrases.js";

const marks = byId("marks");

function redraw() {
  addRows();
  showDitto();
  showUsed();
}

onHtmx(marks, "afterSwap", () => {
  const wrong = findAll(marks, "[data-cells]").flatMap((note) => note.dataset.cells?.split(" "));
  for (const cell of cellsIn(body)) cell.toggleAttribute("data-wrong", wrong.includes(cell.id));
  marks.removeAttribute("data-stale");
  marks.scrollIntoView({ block: "nearest" });
});

body.addEventListener("input", ({ target }) => {
  cellAt(target)?.removeAttribute("data-wrong");
  marks.toggleAttribute("data-stale", true);
  redraw();
});
body.addEventListener("shown", redraw);

startInputs({ onNews: addRows });
redraw();
showInputs();
