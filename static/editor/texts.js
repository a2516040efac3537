// The sheet's own texts: its title, the explanation and the comment on the RPNs.

import { setText } from "./dom.js";
import { bind, describe, makeField, show } from "./fields.js";
import { gettext, on } from "./setup.js";
import { tree } from "./tree.js";

const essays = [...document.querySelectorAll("textarea[data-essay]")];

function fit(essay) {
  // A hidden twin gives the box its height, so the page never jumps as it is measured.
  essay.parentNode.dataset.text = essay.value;
  const count = essay.value.split(/\s+/).filter((word) => /[\p{L}\p{N}]/u.test(word)).length;
  setText(document.getElementById(`${essay.id}-words`), gettext("Words: %(count)s", { count }));
}

/** The browser's tab, and with it the list of unsaved work, names the sheet as it is now called. */
function nameTab() {
  const name = tree.root.values.title.trim();
  if (name) document.title = document.title.replace(/^.*(?= · )/, () => name);
}

export function bindTexts() {
  const title = makeField(tree.root, "title");
  title.removeAttribute("aria-multiline");
  document.getElementById("title").replaceChildren(title);
  describe(title, gettext("Title of the sheet"), gettext("What are you analysing?"));
  for (const essay of essays) {
    show(bind(essay, tree.root, essay.dataset.essay));
    fit(essay);
  }
  for (const name of ["values", "structure"]) on(name, nameTab);
  on("structure", () => [title, ...essays].forEach(show));
  for (const name of ["typed", "shown"]) on(name, (input) => essays.includes(input) && fit(input));
}
