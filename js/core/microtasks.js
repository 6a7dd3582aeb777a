// Letting the page's microtasks run between the events of one gesture.

/**
 * How long a chain of microtasks is waited for. A script cannot ask whether the queue is empty, and
 * frameworks need only a few links to render.
 */
const chainLength = 40;

/**
 * Lets the page's queued microtasks run, as the browser does after each event of real input. The
 * task does not end, so no timer, message or other input comes in between. An action that uses this
 * is async, and Go must send it with step.ActAsync.
 */
export async function runMicrotasks() {
  for (let i = 0; i < chainLength; i++) await undefined;
}
