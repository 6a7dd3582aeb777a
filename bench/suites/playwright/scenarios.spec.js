import { readFileSync } from "node:fs";
import { env } from "node:process";
import { expect, test } from "@playwright/test";

/** @typedef {import("@playwright/test").Page} Page */

/** @type {Record<string, (page: Page, ...args: string[]) => Promise<unknown>>} */
const verbs = {
  goto: (page, path) => page.goto(path),
  reload: (page) => page.reload(),
  click: (page, css) => page.locator(css).click(),
  dblclick: (page, css) => page.locator(css).dblclick(),
  button: (page, name) => page.getByRole("button", { name, exact: true }).click(),
  link: (page, name) => page.getByRole("link", { name, exact: true }).click(),
  label: (page, label, text) => page.getByLabel(label, { exact: true }).fill(text),
  fill: (page, css, text) => page.locator(css).fill(text),
  select: (page, css, option) => page.locator(css).selectOption(option),
  check: (page, css) => page.locator(css).check(),
  type: (page, css, text) => page.locator(css).pressSequentially(text),
  press: (page, key) => page.keyboard.press(key),
  stub: (page, path, body) => page.route(path, (route) => route.fulfill({ body })),
  async confirm(page, css, message) {
    let asked;
    page.once("dialog", (dialog) => {
      asked = dialog.message();
      return dialog.accept();
    });
    await page.locator(css).click();
    expect(asked).toBe(message);
  },
  async download(page, css, name, content) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.locator(css).click()]);
    expect(download.suggestedFilename()).toBe(name);
    expect(readFileSync(await download.path(), "utf8")).toBe(content);
  },

  text: (page, css, text) => expect(page.locator(css)).toHaveText(text),
  value: (page, css, value) => expect(page.locator(css)).toHaveValue(value),
  attribute: (page, css, name, value) => expect(page.locator(css)).toHaveAttribute(name, value),
  count: (page, css, count) => expect(page.locator(css)).toHaveCount(Number(count)),
  visible: (page, css) => expect(page.locator(css)).toBeVisible(),
  hidden: (page, css) => expect(page.locator(css)).toBeHidden(),
  checked: (page, css) => expect(page.locator(css)).toBeChecked(),
  disabled: (page, css) => expect(page.locator(css)).toBeDisabled(),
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
        [page] = await Promise.all([page.waitForEvent("popup"), page.locator(args[0]).click()]);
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
