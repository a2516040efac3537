// @ts-check
// Reads Ctrl shortcuts on any keyboard layout.

let pressesByPosition = false;

/**
 * The lower-case letter or the key's name, if Ctrl or ⌘ is held. AltGr types characters, and
 * Windows reports it as Ctrl with Alt.
 * @param {KeyboardEvent} event
 */
export function commandKey(event) {
  const isAltGr = event.altKey || event.getModifierState("AltGraph");
  if (!(event.ctrlKey || event.metaKey) || isAltGr) return null;
  if (/^[a-z]$/i.test(event.key)) return event.key.toLowerCase();
  if (event.key.length > 1 && event.key !== "Dead") return event.key;
  return event.code.replace(/^Key(.)$/, (_code, letter) => letter.toLowerCase());
}

/**
 * A Serbian keyboard has its Z, which types з, where an English one has Y. So that key undoes,
 * except for someone who has been seen to undo with the English Z, which types ж or ѕ.
 * @param {KeyboardEvent} event
 */
export function undoOrRedo(event) {
  let key = commandKey(event);
  if (key === "z" && /^[жѕ]$/i.test(event.key)) pressesByPosition = true;
  if (key && /^з$/i.test(event.key) && !pressesByPosition) key = "z";
  if (key === "z") return event.shiftKey ? "redo" : "undo";
  return key === "y" ? "redo" : null;
}
