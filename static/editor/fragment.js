// A part of the page that the server draws, and that is asked for again when it may be stale.

const REST_MS = 500;

export class Fragment {
  #timer;
  #asked = 0;
  #lastMs = 0;
  #html;

  constructor(container, url, onDrawn) {
    Object.assign(this, { container, url, onDrawn });
  }

  /** The longer the last answer took, the longer the wait, so that a big sheet leaves saves room. */
  refreshSoon(delay = Math.max(REST_MS, 3 * this.#lastMs)) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#refresh(), delay);
  }

  async #refresh() {
    const [asked, start] = [++this.#asked, performance.now()];
    const html = await fetch(this.url, { redirect: "manual" })
      .then((response) => response.ok && response.text())
      .catch(() => null);
    if (asked !== this.#asked) return;
    if (!html) return this.refreshSoon(10000);
    this.#lastMs = Math.min(performance.now() - start, 3000);
    this.draw(html);
  }

  draw(html) {
    this.#asked++; // an answer that is still under way is older than this
    if (html === this.#html) return;
    const targets = () => [...this.container.querySelectorAll("a, button")];
    const focused = targets().indexOf(document.activeElement);
    const opened = this.container.querySelector("details[open]");
    const picture = this.container.querySelector(".picture");
    const scrolled = picture && [picture.scrollLeft, picture.scrollTop];
    this.container.innerHTML = this.#html = html; // from our own templates, which escape text
    if (scrolled) this.container.querySelector(".picture")?.scrollTo(...scrolled);
    if (opened) this.container.querySelector("details")?.setAttribute("open", "");
    if (focused >= 0) (targets()[focused] ?? targets().at(-1))?.focus({ preventScroll: true });
    this.onDrawn?.(this.container.firstElementChild);
  }
}
