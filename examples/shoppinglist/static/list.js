/**
 * @typedef {{id: string, name: string, quantity: number, aisle: string, urgent: boolean, bought: boolean, addedBy: string}} Item
 */

const form = document.querySelector("#add");
const problem = document.querySelector("#problem");
const list = document.querySelector("#items");

/**
 * Sends a change, and shows the server's objection if it has one.
 * @param {string} method
 * @param {string} path
 * @param {FormData | Record<string, string>} [fields]
 * @returns {Promise<boolean>} whether the change was made
 */
async function send(method, path, fields) {
  try {
    const response = await fetch(path, { method, body: new URLSearchParams(fields) });
    if (response.redirected) location.assign(response.url);
    problem.textContent = response.ok ? "" : await response.text();
    return response.ok;
  } catch {
    problem.textContent = "The server cannot be reached.";
    return false;
  }
}

/**
 * @param {Item} item
 * @returns {HTMLLIElement}
 */
function newRow(item) {
  const row = document.querySelector("#item").content.firstElementChild.cloneNode(true);
  row.id = item.id;
  row.querySelector(".name").textContent = item.name;
  row.querySelector(".badge").hidden = !item.urgent;
  row.querySelector(".details").textContent = `${item.quantity} from ${item.aisle}, added by ${item.addedBy}`;
  row.querySelector("input").addEventListener("change", (event) => {
    send("PUT", `/items/${item.id}`, { bought: String(event.target.checked) });
  });
  const remove = row.querySelector("button");
  remove.setAttribute("aria-label", `Remove ${item.name}`);
  remove.addEventListener("click", () => {
    if (confirm(`Remove ${item.name} from the list?`)) send("DELETE", `/items/${item.id}`);
  });
  return row;
}

/**
 * Updates rows in place, so that someone else's change does not move the focus.
 * @param {Item[]} items
 */
function show(items) {
  for (const row of [...list.children]) {
    if (!items.some((item) => item.id === row.id)) row.remove();
  }
  for (const item of items) {
    const row = document.getElementById(item.id) ?? list.appendChild(newRow(item));
    row.classList.toggle("bought", item.bought);
    row.querySelector("input").checked = item.bought;
  }
  const left = items.filter((item) => !item.bought).length;
  document.querySelector("#status").textContent = left ? `${left} left to buy` : "Nothing to buy";
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (await send("POST", "/items", new FormData(form))) form.reset();
});

new EventSource("/events").addEventListener("message", (event) => show(JSON.parse(event.data)));
