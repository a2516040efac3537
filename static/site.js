// The little that every page needs.

// The content security policy forbids style attributes, so bands get their colours here.
function paintBands(root) {
  for (const band of root.querySelectorAll("[data-color]")) {
    band.style.setProperty("--band", band.dataset.color);
  }
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.dropdown[open]")) {
    if (!menu.contains(except) || except.closest("a")) menu.open = false;
  }
}

paintBands(document);
document.addEventListener("htmx:afterSettle", ({ target }) => paintBands(target));
document.addEventListener("click", ({ target }) => closeMenus(target));
document.addEventListener("keydown", ({ key, target }) => {
  if (key !== "Escape") return;
  target.closest("details.dropdown[open]")?.querySelector("summary").focus();
  closeMenus(null);
});

// A double click makes one sheet, not two.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method === "post" && event.timeStamp - form.submittedAt < 1000) event.preventDefault();
  else form.submittedAt = event.timeStamp;
});

document.addEventListener("change", ({ target }) => {
  if (target.dataset.submitWith) document.getElementById(target.dataset.submitWith).click();
});

// A file can be dropped anywhere on a page that takes one.
const dropInput = document.querySelector("[data-drop]");
for (const name of dropInput ? ["dragover", "dragleave", "drop"] : []) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", name === "dragover");
    if (name !== "drop") return;
    const kept = new DataTransfer();
    for (const file of [...event.dataTransfer.files].slice(0, dropInput.multiple ? undefined : 1)) kept.items.add(file);
    dropInput.files = kept.files;
    dropInput.dispatchEvent(new Event("change", { bubbles: true }));
  });
}

document.addEventListener("focusin", ({ target }) => "select" in target.dataset && target.select());

// The asynchronous clipboard is missing on plain HTTP, which a lab may use.
document.addEventListener("click", ({ target }) => {
  if (!target.dataset.copy) return;
  target.previousElementSibling.select();
  if (document.execCommand("copy")) target.textContent = target.dataset.copy;
});

// A sheet's undo list holds typed text, which must not outlast the login on a shared computer.
try {
  if (!document.body.dataset.user) sessionStorage.clear();
} catch {
  // The storage is switched off.
}

// A form with a Save button asks before its changes are left behind.
const guarded = document.querySelector("[data-warn-unsaved]");
guarded?.addEventListener("input", () => (guarded.dataset.warnUnsaved = "changed"));
guarded?.addEventListener("submit", () => (guarded.dataset.warnUnsaved = ""));
if (guarded) addEventListener("beforeunload", (event) => guarded.dataset.warnUnsaved && event.preventDefault());
