// Helpers that build elements and format numbers. Text from the trace only ever becomes text nodes, never HTML.

/** @param {string} id */
export function byID(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {(Node | string)[]} label
 * @param {boolean} pressed
 * @param {(button: HTMLButtonElement) => void} onClick
 */
export function toggleButton(label, pressed, onClick) {
  const button = make("button", "", ...label);
  button.ariaPressed = String(pressed);
  button.addEventListener("click", () => onClick(button));
  return button;
}

/** @param {number} ms */
export function formatTime(ms) {
  if (ms >= 999.5) return `${+(ms / 1000).toFixed(2)} s`;
  return `${ms < 10 ? +ms.toFixed(1) : Math.round(ms)} ms`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function plural(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
