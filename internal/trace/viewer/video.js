// The video: the frames that Chrome sent, played in step with the timeline.

import { byID, formatTime, make } from "./dom.js";
import { steps, trace } from "./model.js";

/** @import { Entry } from "./model.js" */

const frames = trace.video ?? [];
const tabs = [...new Set(frames.map((frame) => frame.tab))].sort((a, b) => a - b);
const seek = /** @type {HTMLInputElement} */ (byID("seek"));
const speed = /** @type {HTMLSelectElement} */ (byID("speed"));
const camera = /** @type {HTMLSelectElement} */ (byID("camera"));
const picture = /** @type {HTMLImageElement} */ (byID("picture"));

let time = 0;
/** The request for the next animation frame, or 0 while paused. */
let playing = 0;
/** Whether the video is what moves the selection. */
let leading = false;
/** @type {(typeof frames)[number] | undefined} */
let shown;

/** The tab of the latest step, or one that has first appeared since, such as a popup. */
function busyTab() {
  const step = steps.findLast(({ start, tab }) => start <= time && tabs.includes(tab));
  const firsts = tabs.flatMap((tab) => frames.find((frame) => frame.tab === tab) ?? []);
  return firsts.findLast((frame) => frame.time <= time && frame.time > (step?.start ?? -1))?.tab ?? step?.tab ?? frames[0].tab;
}

/** @param {number} at */
function show(at) {
  time = Math.max(0, Math.min(at, +seek.max));
  const tab = +camera.value || busyTab(), frame = frames.findLast((frame) => frame.tab === tab && frame.time <= time);
  if (frame && frame !== shown) picture.src = `data:image/jpeg;base64,${(shown = frame).jpeg}`;
  picture.hidden = !frame;
  picture.alt = `Video of tab ${tab}`;
  byID("unseen").hidden = !!frame;
  seek.value = String(time);
  seek.ariaValueText = formatTime(time);
  byID("clock").textContent = `${tabs.length > 1 ? `tab ${tab} · ` : ""}${(time / 1000).toFixed(2)} s`;
  byID("playhead").style.left = `${(100 * time) / +seek.max}%`;
}

function pause() {
  cancelAnimationFrame(playing);
  playing = 0;
  byID("play").textContent = "Play";
}

/** @param {boolean} on whether the video takes the place of snapshots and screenshots */
export function showVideo(on) {
  byID("watch").ariaPressed = String(on);
  byID("screen").hidden = byID("playhead").hidden = !on;
  byID("page").classList.toggle("watching", on);
  if (!on) pause();
}

/**
 * Moves the video to the end of an entry that the reader has selected.
 * @param {Entry} entry
 */
export function seekTo(entry) {
  if (!frames.length || leading) return;
  pause();
  show(entry.start + (entry.step ? entry.duration : 0));
}

/**
 * @param {number} total the length of the timeline
 * @param {(time: number) => void} selectAt selects the entry of a moment
 */
export function buildVideo(total, selectAt) {
  if (!frames.length) return;
  /** @param {number} at */
  const lead = (at) => {
    showVideo(true);
    show(at);
    leading = true;
    selectAt(time);
    leading = false;
  };
  const play = () => {
    let last = performance.now();
    const advance = () => {
      const now = performance.now();
      lead(time + (now - last) * +speed.value);
      last = now;
      if (time < total) playing = requestAnimationFrame(advance);
      else pause();
    };
    if (time >= total || byID("screen").hidden) time = 0;
    byID("play").textContent = "Pause";
    advance();
  };
  seek.max = String(total);
  camera.append(...tabs.map((tab) => Object.assign(make("option", "", `Tab ${tab}`), { value: tab })));
  camera.hidden = tabs.length < 2;
  byID("player").hidden = false;
  byID("play").addEventListener("click", () => (playing ? pause() : play()));
  byID("watch").addEventListener("click", () => showVideo(!!byID("screen").hidden));
  seek.addEventListener("input", () => lead(+seek.value));
  camera.addEventListener("change", () => lead(time));
}
