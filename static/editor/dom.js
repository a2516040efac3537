// Small helpers for updating elements without disturbing the focus.

export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

export function setAttribute(target, name, value) {
  if (!value) target.removeAttribute(name);
  else if (target.getAttribute(name) !== value) target.setAttribute(name, value);
}

/** Make these the children. The one that holds the focus is never moved, or it would lose it. */
export function arrange(parent, wanted) {
  if (!parent.firstChild) {
    for (const child of wanted) parent.append(child);
    return;
  }
  const kept = new Set(wanted);
  for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of wanted) {
    if (child !== next && child.parentNode === parent && child.contains(document.activeElement)) {
      while (next !== child) {
        next = next.nextElementSibling;
        next.previousElementSibling.remove();
      }
    }
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/** Keeps the elements of one drawing for the next, by key, and forgets those no longer drawn. */
export class Recycler {
  #previous = new Map();
  #current = new Map();

  get(key, make) {
    const found = this.#current.get(key) ?? this.#previous.get(key) ?? make();
    this.#current.set(key, found);
    return found;
  }

  finish() {
    [this.#previous, this.#current] = [this.#current, new Map()];
  }
}

/** Put a fixed box under the anchor, or above it when there is no room, and keep it on screen. */
export function placeNear(box, anchor, left = anchor.left) {
  const view = window.visualViewport;
  const [top, bottom] = [view.offsetTop + 4, view.offsetTop + view.height - 4];
  box.style.maxHeight = "";
  const [above, below] = [anchor.top - top - 4, bottom - anchor.bottom - 4];
  const under = box.offsetHeight <= below || below >= above;
  box.style.maxHeight = `${Math.max(96, under ? below : above)}px`;
  box.style.top = `${under ? anchor.bottom + 4 : anchor.top - 4 - box.offsetHeight}px`;
  box.style.left = `${Math.max(4, Math.min(left, innerWidth - box.offsetWidth - 8))}px`;
}
