// The review page saves each input by itself. What is not saved yet is kept in the browser.

const foot = document.getElementById("review");
const status = document.getElementById("review-status");
const points = document.getElementById("points");
const KEY = `fmea:${foot.dataset.user}:${foot.dataset.url}`;
const PAUSE_MS = 900;

const unsaved = new Map(); // values, by the input's name
const refused = new Map(); // messages, likewise
let lastBox = document.getElementById("feedback");
let sending = Promise.resolve();
let timer;

const inputNamed = (name) => document.querySelector(`[data-save="${CSS.escape(name)}"]`);

function show(state) {
  const [message] = refused.values();
  status.textContent = message ?? status.dataset[state];
  status.dataset.state = message ? "refused" : state;
  try {
    if (unsaved.size) localStorage.setItem(KEY, JSON.stringify([...unsaved]));
    else localStorage.removeItem(KEY);
  } catch {
    // Without storage, the warning on leaving has to do.
  }
}

async function sendOne(name, value) {
  const body = new URLSearchParams({ name, value, csrfmiddlewaretoken: foot.dataset.csrf });
  const response = await fetch(foot.dataset.url, { method: "POST", body, redirect: "manual" });
  const { message, texts, markup } = await response.json();
  if (unsaved.get(name) !== value) return; // typed over meanwhile
  inputNamed(name)?.setAttribute("aria-invalid", String(Boolean(message)));
  if (message && inputNamed(name)) return refused.set(name, message);
  unsaved.delete(name);
  for (const [id, text] of Object.entries(texts ?? {})) document.getElementById(id).textContent = text;
  // Our own templates, which escape text. Redrawn only when changed, or a click on one is lost.
  for (const [id, html] of Object.entries(markup ?? {})) {
    const target = document.getElementById(id);
    if (target.drawn !== html && (id !== "remarks" || !inputNamed(name))) target.innerHTML = target.drawn = html;
  }
}

/** Resolves to whether everything is saved. */
function flush() {
  clearTimeout(timer);
  sending = sending.then(async () => {
    try {
      for (const [name, value] of [...unsaved]) if (!refused.has(name)) await sendOne(name, value);
      show(unsaved.size ? "saving" : "saved");
    } catch {
      show("offline");
      timer = setTimeout(flush, 3000);
    }
    return !unsaved.size;
  });
  return sending;
}

function save(name, value, delay = 0) {
  unsaved.set(name, value);
  refused.delete(name);
  show("saving");
  clearTimeout(timer);
  timer = setTimeout(flush, delay);
}

function fit(box) {
  if (!box.closest(".row-comment")) return;
  box.style.height = "0";
  box.style.height = `${box.scrollHeight + 2}px`;
}

function changed(input, delay) {
  fit(input);
  save(input.dataset.save, input.type === "checkbox" ? String(input.checked) : input.value, delay);
}

function lineAtCaret(box) {
  const { value, selectionStart: start, selectionEnd: end } = box;
  if (end > start) return value.slice(start, end);
  return value.slice(0, start).split("\n").at(-1) + value.slice(start).split("\n")[0];
}

document.addEventListener("input", ({ target }) => {
  if (target.dataset.save) changed(target, target.type === "checkbox" ? 0 : PAUSE_MS);
});
document.addEventListener("focusout", () => unsaved.size && flush());
document.addEventListener("focusin", ({ target }) => target.matches("textarea") && (lastBox = target));

document.addEventListener("click", async (event) => {
  const button = event.target.closest("button, a[href]");
  if (!button) return;
  if (button.id === "use-suggested") {
    await flush();
    points.value = document.getElementById("suggested").textContent;
    changed(points);
  } else if (button.id === "keep-remark") {
    if (lineAtCaret(lastBox).trim()) save("remark", lineAtCaret(lastBox));
    lastBox.focus();
  } else if (button.dataset.forget) save(`forget:${button.dataset.forget}`, "");
  else if (button.dataset.remark) {
    lastBox.value = [lastBox.value.trimEnd(), button.dataset.remark].filter(Boolean).join("\n");
    lastBox.focus();
    changed(lastBox);
  } else if (unsaved.size && (button.href || button.form)) {
    event.preventDefault();
    if (await flush()) button.click();
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  document.getElementById(event.shiftKey ? "previous" : "next")?.click();
});
addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());

try {
  for (const [name, value] of JSON.parse(localStorage.getItem(KEY)) ?? []) {
    const input = inputNamed(name);
    if (input?.type === "checkbox") input.checked = value === "true";
    else if (input) input.value = value;
    save(name, value);
  }
} catch {
  // As above.
}
for (const box of document.querySelectorAll(".row-comment textarea")) if (box.value) fit(box);
// Someone quick may have typed before this script arrived.
for (const input of document.querySelectorAll("[data-save]")) {
  if (input.value !== input.defaultValue && input.type !== "checkbox") changed(input);
}
if (document.activeElement.matches("textarea")) lastBox = document.activeElement;
else if (matchMedia("(pointer: fine)").matches) points.focus({ preventScroll: true });
