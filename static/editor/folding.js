// @ts-check
// Compares text whatever its script, case and accents: "zica", "Žica" and "жица" are one word.

const LATIN = "a b v g d dj e z z i j k l lj m n nj o p r s t c u f h c c dz s dj".split(" ");
const LETTERS = new Map([..."абвгдђежзијклљмнњопрстћуфхцчџшđ"].map((one, at) => [one, LATIN[at]]));

/** @param {string} letter */
function foldLetter(letter) {
  if (!LETTERS.has(letter)) LETTERS.set(letter, letter.normalize("NFD").replace(/\p{M}/gu, ""));
  return LETTERS.get(letter) ?? letter;
}

/** @param {string} text */
export const fold = (text) => text.toLowerCase().replace(/[^ -~]/gu, foldLetter);

/**
 * Kept with the node, because a long sheet is searched again at every key.
 * @param {import("./grid.js").SheetNode} node
 * @param {string} field
 * @returns {string}
 */
export function foldedValue(node, field) {
  const text = node.values[field];
  if (!text) return "";
  node.folded ??= {};
  if (node.folded[field]?.text !== text) node.folded[field] = { text, folded: fold(text) };
  return node.folded[field].folded;
}

/**
 * Replace each run of whole letters that folds to `wanted`.
 * @param {string} text
 * @param {string} wanted folded already
 * @param {string} replacement
 */
export function replaceFolded(text, wanted, replacement) {
  const letters = text.match(/\P{M}\p{M}*|\p{M}+/gu) ?? [];
  let result = "";
  for (let at = 0; at < letters.length; ) {
    let [end, run] = [at, ""];
    while (end < letters.length && run.length < wanted.length && wanted.startsWith(run)) {
      run += fold(letters[end++]);
    }
    result += run === wanted ? replacement : letters[at];
    at = run === wanted ? end : at + 1;
  }
  return result;
}
