// Keeps the counts and the accusations beside the field up to date. Names are only ever set as text.
"use strict";

/** The list names this many accusations. The field and the timeline show all. */
const LISTED = 200;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page lacks #${id}`);
  return found;
}

/**
 * @param {number} time in milliseconds
 * @returns {string}
 */
function seconds(time) {
  return `${(time / 1000).toFixed(2)} s`;
}

class Panel {
  /**
   * @param {Recording} recording
   * @param {(time: number) => void} seek
   */
  constructor(recording, seek) {
    this.recording = recording;
    /** @type {[shown: HTMLElement, counts: number[]][]} */
    this.counters = [
      [element("sent", HTMLElement), recording.sent],
      [element("delivered", HTMLElement), recording.delivered],
    ];
    this.listCauses(element("drops", HTMLElement));
    this.buttons = this.listAccusations(element("accusations", HTMLElement), seek);
  }

  /** @param {HTMLElement} list */
  listCauses(list) {
    this.recording.dropped.forEach((counts, cause) => {
      if (sum(counts) === 0) return;
      const name = this.recording.causes[cause];
      const [swatch, count] = [document.createElement("i"), document.createElement("b")];
      swatch.style.background = CAUSE_COLOURS[name];
      addItem(list, swatch, name, count);
      this.counters.push([count, counts]);
    });
    if (!list.hasChildNodes()) addItem(list, "none in this run");
  }

  /**
   * @param {HTMLElement} list
   * @param {(time: number) => void} seek
   * @returns {HTMLButtonElement[]}
   */
  listAccusations(list, seek) {
    const { accusations, nodes } = this.recording;
    const buttons = accusations.slice(0, LISTED).map(([at, by, suspect]) => {
      const button = document.createElement("button");
      button.textContent = `${seconds(at)}: ${nodes[by].name} accuses ${nodes[suspect].name} (${nodes[suspect].attack || "honest"})`;
      button.addEventListener("click", () => seek(at));
      addItem(list, button);
      return button;
    });
    if (accusations.length === 0) addItem(list, "none in this run");
    if (accusations.length > LISTED) addItem(list, `and ${accusations.length - LISTED} more`);
    return buttons;
  }

  /** @param {number} time */
  draw(time) {
    const done = stepsDone(this.recording, time);
    for (const [shown, counts] of this.counters) shown.textContent = String(sum(counts.slice(0, done)));
    this.buttons.forEach((button, i) => button.classList.toggle("past", this.recording.accusations[i][0] <= time));
  }
}

/**
 * @param {HTMLElement} list
 * @param {...(Node | string)} content
 */
function addItem(list, ...content) {
  list.appendChild(document.createElement("li")).append(...content);
}
