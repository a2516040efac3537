// What the server put into the page, and the channel that the editor's modules talk over.

export const setup = JSON.parse(document.getElementById("editor-setup").textContent);

export function gettext(message, values = {}) {
  const translated = setup.messages[message] ?? message;
  return translated.replace(/%\((\w+)\)s/g, (_match, name) => values[name]);
}

const channel = new EventTarget();

export function emit(name, detail) {
  channel.dispatchEvent(new CustomEvent(name, { detail }));
}

export function on(name, listener) {
  channel.addEventListener(name, (event) => listener(event.detail));
}

export const phone = matchMedia("(max-width: 760px)");
