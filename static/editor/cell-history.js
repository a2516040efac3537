// The pane that shows what one cell has held.

import { refresher } from "../panes.js";
import { onHtmx } from "../requests.js";
import { drawer, openPane, showPane } from "./drawer.js";
import { on } from "./setup.js";

const pane = drawer.querySelector('[data-pane="history"]');
const list = document.getElementById("cell-history");
const refreshSoon = refresher(list);
let cell = "";

onHtmx(list, "configRequest", (config) => (config.path += cell));
onHtmx(list, "afterOnLoad", () => (list.hidden = false));

on("open-history", ({ node, field }) => {
  cell = `${node.id}/${field}/`;
  list.hidden = true;
  refreshSoon(0);
  showPane("history");
  pane.focus({ preventScroll: true });
});
on("revision", () => openPane() === "history" && refreshSoon());
