// The checklist reads the whole sheet, so it has a request of its own, made when typing rests.

import { setText } from "./dom.js";
import { bindPaneButton, showPane } from "./drawer.js";
import { Fragment } from "./fragment.js";
import { on, setup } from "./setup.js";

const score = document.getElementById("checklist-score");
const fragment = new Fragment(document.getElementById("checklist"), setup.urls.checklist, (content) =>
  setText(score, content.dataset.score),
);

bindPaneButton(document.getElementById("checklist-toggle"), "checklist");
on("revision", () => fragment.refreshSoon());

export function startChecklist() {
  fragment.refreshSoon(0);
  if (matchMedia("(min-width: 1700px)").matches) showPane("checklist"); // it hides no column there
}
