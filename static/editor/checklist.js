// The checklist reads the whole sheet, so it has a request of its own, made when typing rests.

import { refresher } from "../panes.js";
import { bindPaneButton, showPane } from "./drawer.js";
import { on } from "./setup.js";

const refreshSoon = refresher(document.getElementById("checklist"));

bindPaneButton(document.getElementById("checklist-toggle"), "checklist");
on("revision", () => refreshSoon());
on("comments", () => refreshSoon()); // a teammate hiding a mark is announced in the same way

export function startChecklist() {
  if (matchMedia("(min-width: 1700px)").matches) showPane("checklist"); // it hides no column there
}
