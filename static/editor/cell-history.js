// The pane that shows what one cell has held.

import { drawer, openPane, showPane } from "./drawer.js";
import { Fragment } from "./fragment.js";
import { on, setup } from "./setup.js";

const pane = drawer.querySelector('[data-pane="history"]');
const fragment = new Fragment(pane.querySelector("div"));

on("open-history", ({ node, field }) => {
  fragment.url = `${setup.urls.editor}history/${node.id}/${field}/`;
  fragment.draw("<p></p>");
  fragment.refreshSoon(0);
  showPane("history");
  pane.focus({ preventScroll: true });
});
on("revision", () => openPane() === "history" && fragment.refreshSoon());
