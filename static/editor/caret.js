// Reading and writing the text of an editable element, and where its caret is.

const isTextarea = (input) => input.tagName === "TEXTAREA";

export function readText(input) {
  if (isTextarea(input)) return input.value;
  // Browsers keep one more line break at the end, so that the last empty line has a height.
  return input.innerText.replace(/\n$/, "");
}

export function writeText(input, text) {
  if (isTextarea(input)) input.value = text;
  else input.textContent = text.endsWith("\n") ? `${text}\n` : text;
}

export function selectAll(input) {
  getSelection().selectAllChildren(input);
}

export const isAllSelected = (input) => !isTextarea(input) && !getSelection().isCollapsed && atEdge(input, "ArrowLeft") && atEdge(input, "ArrowRight");

export function caretToEnd(input) {
  if (isTextarea(input)) return;
  selectAll(input);
  getSelection().collapseToEnd();
}

/** The text between the selection and one end of the element, as a range. */
function beyondSelection(input, backwards) {
  const selected = getSelection().getRangeAt(0);
  const range = document.createRange();
  range.selectNodeContents(input);
  if (backwards) range.setEnd(selected.startContainer, selected.startOffset);
  else range.setStart(selected.endContainer, selected.endOffset);
  return range;
}

/** Whether an arrow key has nowhere left to go inside the text. */
export function atEdge(input, key) {
  if (!getSelection().rangeCount) return true;
  const backwards = key === "ArrowLeft" || key === "ArrowUp";
  const range = beyondSelection(input, backwards);
  const text = backwards ? range.toString() : range.toString().replace(/\n$/, "");
  if (key === "ArrowLeft" || key === "ArrowRight") return !text;
  const lines = new Set(Array.from(range.getClientRects(), (box) => Math.round(box.top)));
  return !text || (!text.includes("\n") && lines.size <= 1);
}
