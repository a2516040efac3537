// The picture: selecting a block by mouse, touch or keyboard, and the tools that act on it.

import { undoOrRedo } from "../shortcuts.js";
import { setup } from "../editor/setup.js";
import { onHtmx } from "../requests.js";
import { canStep, diagram, reshape, stepInTime } from "./saving.js";

const picture = document.getElementById("picture");
const byId = (id) => document.getElementById(id);
const KEYS = { KeyS: "series", KeyP: "parallel", KeyK: "k_of_n", KeyB: "standby", Delete: "delete", Backspace: "delete" };
const PAUSE_MS = 800;
let hadFocus = false;
let typedIn = null;

const blockAt = (path) => picture.querySelector(`[data-path="${path}"]`);
const parentOf = (path) => path.replace(/\/\d+$/, "") || "/";

/** The answer to an earlier save may arrive while a number is being typed. */
function showSetting(id, value) {
  byId(`${id}-label`).hidden = value === undefined;
  if (byId(id) !== typedIn) byId(id).value = value ?? "";
}

function select(path, focus) {
  while (!blockAt(path)) path = parentOf(path);
  diagram.selected = path;
  for (const block of picture.querySelectorAll("[data-path]")) {
    block.setAttribute("aria-pressed", String(block.dataset.path === path));
    block.setAttribute("tabindex", block.dataset.path === path ? "0" : "-1");
  }
  showSetting("k", diagram.ks[path]);
  showSetting("switch", diagram.switches[path] ?? diagram.switches[parentOf(path)]);
  if (focus) blockAt(path).focus();
}

/** A picture shrinks to fit only as far as it stays readable, and then it scrolls. */
export function keepReadable(holder) {
  const svg = holder?.querySelector("svg");
  for (const side of svg ? ["width", "height"] : []) {
    svg.style.setProperty(`min-${side}`, `${0.68 * svg.getAttribute(side)}px`);
  }
}

export function drawPicture() {
  keepReadable(picture);
  select(diagram.selected ?? picture.querySelector("[data-name]").dataset.path, hadFocus);
  const names = diagram.state.components.map(({ name }) => new Option(name, name));
  if (String(names.map((one) => one.value)) !== String([...byId("repeat").options].slice(1).map((one) => one.value))) {
    byId("repeat").replaceChildren(byId("repeat").options[0], ...names);
  }
  byId("repeat").value = "";
  for (const name of ["undo", "redo"]) byId(name).disabled = !canStep(name);
}

function neighbour(key) {
  if (key === "ArrowUp") return parentOf(diagram.selected);
  if (key === "ArrowDown") return `${diagram.selected.replace(/\/$/, "")}/0`;
  const all = [...picture.querySelectorAll("[data-path]")];
  const index = all.indexOf(blockAt(diagram.selected));
  const onward = key === "ArrowRight" ? all.slice(index + 1) : all.slice(0, index).reverse();
  return onward.find((block) => "name" in block.dataset)?.dataset.path ?? diagram.selected;
}

picture.addEventListener("click", ({ target }) => {
  const block = target.closest("[data-path]");
  if (block) select(block.dataset.path, true);
});

picture.addEventListener("keydown", (event) => {
  if (!event.target.dataset.path || event.ctrlKey || event.metaKey || event.altKey) return;
  const move = event.shiftKey && { ArrowLeft: "earlier", ArrowRight: "later" }[event.key];
  const { name } = event.target.dataset;
  if (setup.editable && (move || KEYS[event.code])) reshape(move || KEYS[event.code]);
  else if (event.key.startsWith("Arrow")) select(neighbour(event.key), true);
  else if (event.key === "Enter" && name) document.querySelector(`[data-field="value"][data-component="${CSS.escape(name)}"]`).focus();
  else return;
  event.preventDefault();
});

byId("tools").addEventListener("click", ({ target }) => {
  const { id, dataset } = target.closest("button") ?? { dataset: {} };
  if (dataset.action) reshape(dataset.action);
  else if (id === "select-group") select(parentOf(diagram.selected));
  else if (id) stepInTime(id);
});
for (const [id, action] of Object.entries({ k: "k_of_n", switch: "switch" })) {
  const input = byId(id);
  let [timer, isUnsent] = [0, false];
  const send = () => {
    clearTimeout(timer);
    if (isUnsent) reshape(action, input.value);
    isUnsent = false;
  };
  input.addEventListener("input", () => {
    [typedIn, isUnsent] = [input, true];
    clearTimeout(timer);
    // The 0 of 0.9 is no value yet.
    if (/[1-9]%?$/.test(input.value)) timer = setTimeout(send, PAUSE_MS);
  });
  for (const end of ["change", "blur"]) {
    input.addEventListener(end, () => {
      typedIn = null;
      send();
    });
  }
}
byId("repeat").addEventListener("change", ({ target }) => target.value && reshape("repeat", target.value));

document.addEventListener("keydown", (event) => {
  if (!undoOrRedo(event) || event.target.matches("input")) return;
  event.preventDefault();
  stepInTime(undoOrRedo(event));
});
onHtmx(picture, "oobBeforeSwap", () => (hadFocus = picture.contains(document.activeElement)));
onHtmx(document, "oobAfterSwap", ({ target }) => target === picture && drawPicture());
