// @ts-check
// Finding the page's elements, and making new ones from its <template>s.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {ParentNode} root
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
export const findAll = (root, selector) => Array.from(root.querySelectorAll(selector));

/**
 * @param {ParentNode} root
 * @param {string} name
 */
export const slot = (root, name) =>
  /** @type {HTMLElement} */ (root.querySelector(`[data-slot="${name}"]`));

/**
 * A copy of a template. For each slot, give its text, what a click does, or null to leave it out.
 * @param {string} id
 * @param {Record<string, string | (() => void) | null | false | undefined>} [slots]
 */
export function fromTemplate(id, slots = {}) {
  const { content } = /** @type {HTMLTemplateElement} */ (byId(id));
  const made = document.importNode(/** @type {HTMLElement} */ (content.firstElementChild), true);
  for (const [name, filling] of Object.entries(slots)) {
    const part = slot(made, name);
    if (typeof filling === "string") part.textContent = filling;
    else if (filling) part.addEventListener("click", filling);
    else part?.remove();
  }
  return made;
}
