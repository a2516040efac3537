// Ids are made here, so that one can type on into a row that the server has not seen yet.

const MASK = (1n << 128n) - 1n;
const ODD = 0x9e3779b97f4a7c15f39cc0605cedc835n;

function asUuid(hex) {
  return hex.replace(/(.{8})(.{4}).(.{3}).(.{3})(.{12})/, "$1-$2-4$3-a$4-$5");
}

/** crypto.randomUUID is missing on plain HTTP, which a lab may use. */
export function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return asUuid(Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(""));
}

/** The same in every browser, so two people who fill one empty row make one row, not two. */
export function derivedId(parentId, salt) {
  let number = BigInt(`0x${parentId.replaceAll("-", "")}`) + BigInt(salt) * ODD;
  for (let round = 0; round < 3; round++) number = ((number ^ (number >> 61n)) * ODD + 1n) & MASK;
  return asUuid(number.toString(16).padStart(32, "0"));
}
