// The review page: remarks, the suggested points and the keys. Its inputs save by themselves.

import "./review-keys.js";
import "./saving/refusals.js";

import { save, startInputs } from "./saving/inputs.js";
import { add, onChange, send, waiting } from "./saving/outbox.js";

const points = document.getElementById("points");
let lastBox = document.getElementById("feedback");
let wantsSuggested = false;

function fit(box) {
  if (!box.closest(".row-comment")) return;
  box.style.height = "0";
  box.style.height = `${box.scrollHeight + 2}px`;
}

function act(name, value) {
  add({ fields: { name, value } });
  send();
}

// The suggestion follows the criteria and remarks, so it is taken once they are saved.
onChange(() => {
  if (!wantsSuggested || waiting().some(({ fields }) => /^(tick|score|give):/.test(fields.name))) return;
  wantsSuggested = false;
  points.value = document.getElementById("suggested").textContent;
  save(points);
});

for (const name of ["input", "shown"]) document.addEventListener(name, ({ target }) => fit(target));
document.addEventListener("focusin", ({ target }) => target.matches("textarea") && (lastBox = target));

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (!button) return;
  if (button.id === "use-suggested") {
    wantsSuggested = true;
    send();
  } else if (button.dataset.forget) act(`forget:${button.dataset.forget}`, "");
  else if (button.dataset.remark) {
    lastBox.value = [lastBox.value.trimEnd(), button.dataset.remark].filter(Boolean).join("\n");
    lastBox.focus();
    fit(lastBox);
    save(lastBox);
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  document.getElementById(event.shiftKey ? "previous" : "next")?.click();
});

startInputs();
for (const box of document.querySelectorAll(".row-comment textarea")) if (box.value) fit(box);
if (document.activeElement.matches("textarea")) lastBox = document.activeElement;
else if (matchMedia("(pointer: fine)").matches) (document.querySelector("[data-by-keys]") ?? points).focus({ preventScroll: true });
