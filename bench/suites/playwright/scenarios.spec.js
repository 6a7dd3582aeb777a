import { readFileSync } from "node:fs";
import { env } from "node:process";
import { expect, test } from "@playwright/test";

/** @typedef {import("@playwright/test").Page} Page */

/**
 * Reads a selector, as the package scenario describes them.
 * @param {Page} page
 * @param {string} selector
 */
function locate(page, selector) {
  const [, role, how, name] = /^role=(\w+)([:~])(.*)/.exec(selector) ?? [];
  const [, kind, text] = /^(label|placeholder)=(.*)/.exec(selector) ?? [];
  if (role) return page.getByRole(/** @type {any} */ (role), { name, exact: how === ":" });
  if (kind === "label") return page.getByLabel(text, { exact: true });
  if (kind === "placeholder") return page.getByPlaceholder(text, { exact: true });
  return page.locator(selector);
}

/** @type {Record<string, (page: Page, ...args: string[]) => Promise<unknown>>} */
const verbs = {
  goto: (page, path) => page.goto(path),
  reload: (page) => page.reload(),
  click: (page, selector) => locate(page, selector).click(),
  dblclick: (page, selector) => locate(page, selector).dblclick(),
  button: (page, name) => page.getByRole("button", { name, exact: true }).click(),
  link: (page, name) => page.getByRole("link", { name, exact: true }).click(),
  label: (page, label, text) => page.getByLabel(label, { exact: true }).fill(text),
  fill: (page, selector, text) => locate(page, selector).fill(text),
  select: (page, selector, option) => locate(page, selector).selectOption(option),
  check: (page, selector) => locate(page, selector).check(),
  type: (page, selector, text) => locate(page, selector).pressSequentially(text),
  press: (page, key) => page.keyboard.press(key),
  keys: (page, text) => page.keyboard.type(text),
  stub: (page, path, body) => page.route(path, (route) => route.fulfill({ body })),
  async confirm(page, selector, message) {
    let asked;
    page.once("dialog", (dialog) => {
      asked = dialog.message();
      return dialog.accept();
    });
    await locate(page, selector).click();
    expect(asked).toBe(message);
  },
  async download(page, selector, name, content) {
    const [download] = await Promise.all([page.waitForEvent("download"), locate(page, selector).click()]);
    expect(download.suggestedFilename()).toBe(name);
    expect(readFileSync(await download.path(), "utf8")).toBe(content);
  },

  text: (page, selector, text) => expect(locate(page, selector)).toHaveText(text),
  contains: (page, selector, text) => expect(locate(page, selector)).toContainText(text),
  value: (page, selector, value) => expect(locate(page, selector)).toHaveValue(value),
  attribute: (page, selector, name, value) => expect(locate(page, selector)).toHaveAttribute(name, value),
  count: (page, selector, count) => expect(locate(page, selector)).toHaveCount(Number(count)),
  visible: (page, selector) => expect(locate(page, selector)).toBeVisible(),
  hidden: (page, selector) => expect(locate(page, selector)).toBeHidden(),
  checked: (page, selector) => expect(locate(page, selector)).toBeChecked(),
  disabled: (page, selector) => expect(locate(page, selector)).toBeDisabled(),
  title: (page, title) => expect(page).toHaveTitle(title),
  url: (page, path) => expect(page).toHaveURL(path),
};

const set = readFileSync(new URL(`../../scenario/${env.BENCH_SET}.txt`, import.meta.url), "utf8");

for (const block of set.trim().split("\n\n")) {
  const [name, ...steps] = block.split("\n");
  test(name, async ({ page, browser }) => {
    let second;
    for (const step of steps) {
      const [verb, ...args] = step.split("|").map((field) => field.trim());
      if (verb === "popup") {
        [page] = await Promise.all([page.waitForEvent("popup"), locate(page, args[0]).click()]);
        await expect(page).toHaveURL(args[1]);
      } else if (verb === "newtab") {
        second = await browser.newContext();
        page = await second.newPage();
      } else {
        await verbs[verb](page, ...args);
      }
    }
    await second?.close();
  });
}
