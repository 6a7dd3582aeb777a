// The stage is the panel that shows the page as it was: a snapshot in a frame that cannot run
// scripts, or a screenshot.

import { wholePageOf } from "./documents.js";
import { byID, make, toggleButton } from "./dom.js";
import { failedStep, images, steps } from "./model.js";
import { buildPicker, forgetPick, pickIn } from "./picker.js";
import { showVideo } from "./video.js";

/** @import { Entry, Picture, Snapshot, Step } from "./model.js" */

const stage = byID("stage");

/** @type {Step | Picture | undefined} */
let onStage;
let targetMarked = false;

/**
 * The viewer's key handler, which each snapshot's frame needs too, since keys do not leave a frame.
 * @type {(event: KeyboardEvent) => void}
 */
let onFrameKey;

/** @param {Step} step */
function isNavigation(step) {
  return /^(Navigate|Reload|(Go)?(Back|Forward))/.test(step.name);
}

/**
 * @param {Picture} picture
 * @returns {number} the tab whose final screenshot it is, or 0
 */
function tabOf(picture) {
  return Number(/^Screenshot of tab (\d+)/.exec(picture.title)?.[1] ?? 0);
}

/**
 * The image that explains a failed visual check.
 * @param {Entry} entry
 */
function visualEvidence({ name, tone }) {
  if (name !== "HaveScreenshot" || tone !== "bad") return undefined;
  return images.findLast((image) => image.title.endsWith(": diff")) ?? images.findLast((image) => !tabOf(image));
}

/**
 * Shows the entry's own snapshot, or else the nearest record of the page at its time.
 * @param {Entry} entry
 */
export function showPageAt(entry) {
  const evidence = visualEvidence(entry);
  if (evidence) return showPicture(evidence);
  const tab = (entry.step ?? entry.message ?? failedStep)?.tab;
  const taken = steps.filter((step) => step.snapshot && (!tab || step.tab === tab));
  const next = taken.find((step) => step.start >= entry.start);
  const previous = taken.findLast((step) => step.start < entry.start);
  const picture = images.find((image) => tabOf(image) === tab) ?? images.find(tabOf);
  const nearest = next && !isNavigation(next) ? next : !next && picture ? undefined : (previous ?? next);
  // Before the first rebuilt snapshot, the tab may have shown any other document.
  const step = entry.step?.snapshot ? entry.step : !previous && nearest?.snapshot?.rebuilt ? undefined : nearest;
  if (step) showSnapshot(step, step === entry.step);
  else if (picture ?? images[0]) showPicture(picture ?? images[0]);
  else {
    setStage(undefined, "", "");
    stage.replaceChildren(make("p", "empty", "This trace has no picture of the page."));
  }
}

/**
 * @param {Step | Picture | undefined} shown
 * @param {string} address
 * @param {string} caption
 */
function setStage(shown, address, caption) {
  if (onStage !== shown) forgetPick();
  onStage = shown;
  byID("address").textContent = byID("address").title = address;
  byID("caption").textContent = caption;
  byID("views").querySelectorAll("button").forEach((button, i) => (button.ariaPressed = String(images[i] === shown)));
}

/** @param {Picture} picture */
function showPicture(picture) {
  if (onStage === picture) return;
  setStage(picture, picture.title, tabOf(picture) ? "At the end of the spec" : "Visual check");
  stage.replaceChildren(imageOf(picture, picture.title));
}

/**
 * @param {Picture} picture
 * @param {string} alt
 */
function imageOf(picture, alt) {
  return Object.assign(make("img", ""), { alt, src: `data:image/png;base64,${picture.png}` });
}

/**
 * @param {Step} step
 * @param {boolean} own whether the step is the selected one, so that its target matters
 */
function showSnapshot(step, own) {
  const { url, width, height, rebuilt } = /** @type {Snapshot} */ (step.snapshot);
  const unchanged = onStage === step && targetMarked === own;
  const caption = `${isNavigation(step) ? "After" : "Before"} step ${steps.indexOf(step) + 1}, ${step.name}`;
  setStage(step, url, `${caption} · ${rebuilt ? "rebuilt" : `${width}×${height}`}`);
  if (unchanged) return;
  targetMarked = own;

  // Unlike reusing the frame, a new one adds nothing to the history. The old one shows until the new one has loaded.
  const frame = make("iframe", "loading");
  frame.sandbox.add("allow-same-origin");
  Object.assign(frame, { title: "Page snapshot", tabIndex: -1, width: Math.max(width, 1), height: Math.max(height, 1), srcdoc: wholePageOf(step) });
  frame.addEventListener("load", () => {
    if (onStage !== step) return frame.remove();
    stage.querySelectorAll(":scope > :not(.loading)").forEach((old) => old.remove());
    const focused = /** @type {HTMLElement | null} */ (document.activeElement);
    frame.className = "";
    restoreFrame(frame, own);
    (focused?.isConnected ? focused : byID("entries")).focus({ preventScroll: true }); // A restored dialog may have taken the focus.
  }, { once: true });
  stage.querySelector(".loading")?.remove();
  stage.append(frame);
  fitFrames();
}

function fitFrames() {
  for (const frame of stage.querySelectorAll("iframe")) {
    frame.style.scale = String(Math.max(0.05, Math.min(1, (stage.clientWidth - 24) / +frame.width, (stage.clientHeight - 24) / +frame.height)));
  }
}

/**
 * Restores the state that js/ondemand/snapshot.js recorded in data-biloba-* attributes.
 * @param {HTMLIFrameElement} frame
 * @param {boolean} mark whether to highlight the step's target
 */
function restoreFrame(frame, mark) {
  const page = frame.contentDocument;
  if (!page) return;
  frame.style.colorScheme = Document.prototype.querySelector.call(page, "[data-biloba-scheme=dark]") ? "dark" : "light";
  frame.contentWindow?.addEventListener("click", (event) => event.preventDefault(), true);
  if (frame.contentWindow) pickIn(frame.contentWindow);
  frame.contentWindow?.addEventListener("keydown", onFrameKey, true);
  const all = elementsIn(page);
  /** @type {(css: string, restore: (element: any) => void) => void} */
  const each = (css, restore) => all.filter((element) => Element.prototype.matches.call(element, css)).forEach((element) => {
    try {
      restore(element);
    } catch {
      // The page's markup may not allow this state, and the rest is still worth showing.
    }
  });
  each("dialog[data-biloba-modal]", (dialog) => {
    dialog.removeAttribute("open");
    dialog.showModal();
  });
  each("[data-biloba-popover]", (popover) => popover.showPopover());
  each("[data-biloba-mixed]", (input) => (input.indeterminate = true));
  for (const animation of Document.prototype.getAnimations.call(page)) {
    if (animation.effect?.getComputedTiming().endTime === Infinity) animation.pause();
    else animation.finish();
  }
  each("[data-biloba-scroll]", (element) => {
    const [left, top] = element.getAttribute("data-biloba-scroll").split(" ").map(Number);
    element.scrollTo({ left, top, behavior: "instant" });
  });
  each("iframe", (inner) => restoreFrame(inner, mark));
  if (mark) each("[data-biloba-target]", markTarget);
}

/**
 * @param {Document | ShadowRoot} root
 * @returns {Element[]}
 */
function elementsIn(root) {
  const { querySelectorAll } = root.nodeType === Node.DOCUMENT_NODE ? Document.prototype : DocumentFragment.prototype;
  return [...querySelectorAll.call(root, "*")].flatMap((element) => (element.shadowRoot?.host === element ? [element, ...elementsIn(element.shadowRoot)] : element));
}

/** @param {HTMLElement} target */
function markTarget(target) {
  const mark = { transition: "none", outline: "3px solid #e8368f", "outline-offset": "2px", "box-shadow": "0 0 0 11px #e8368f33" };
  for (const [name, value] of Object.entries(mark)) target.style.setProperty(name, value, "important");
  const box = target.getBoundingClientRect();
  const inView = box.top >= 0 && box.bottom <= (target.ownerDocument.defaultView?.innerHeight ?? 0);
  const { scrollX, scrollY } = window;
  target.scrollIntoView({ block: inView ? "nearest" : "center", inline: "nearest", behavior: "instant" });
  scrollTo(scrollX, scrollY);
}

/**
 * @param {() => void} showPage goes back from a picture to the selected entry's page
 * @param {(event: KeyboardEvent) => void} onKey
 */
export function buildStage(showPage, onKey) {
  onFrameKey = onKey;
  buildPicker();
  new ResizeObserver(fitFrames).observe(stage);
  byID("enlarge").addEventListener("click", () => (byID("enlarge").ariaPressed = String(document.body.classList.toggle("enlarged"))));
  byID("views").append(...images.map((picture) => {
    const label = tabOf(picture) ? `Final screenshot of tab ${tabOf(picture)}` : picture.title;
    const button = toggleButton([imageOf(picture, ""), make("span", "", label)], false, () => (onStage === picture ? showPage() : showPicture(picture)));
    button.addEventListener("click", () => showVideo(false));
    button.title = picture.title;
    return button;
  }));
}
