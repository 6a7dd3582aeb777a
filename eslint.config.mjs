import js from "@eslint/js";
import html from "eslint-plugin-html";
import globals from "globals";

// The top-level names of a plain script are used from elsewhere: by inline handlers or by specs.
const script = {
  languageOptions: { sourceType: "script" },
  rules: { "no-unused-vars": ["error", { vars: "local", argsIgnorePattern: "^_" }] },
};

// The folders of js/, lowest first. A module may import from its own folder and from earlier ones.
const layers = ["core", "dom", "aria", "find", "page", "read", "act", "trusted", "locate", "record", "ondemand"];

/** Forbids the imports whose path matches a regular expression. */
const forbidImports = (files, regex, message) => ({ files, rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] } });

export default [
  { ignores: ["**/biloba-artifacts/", "internal/pagescript/generated/", "internal/trace/generated/"] },
  {
    files: ["**/*.{js,mjs,jsx,html}"],
    plugins: { html },
    languageOptions: { globals: globals.browser, parserOptions: { ecmaFeatures: { jsx: true } } },
    rules: { ...js.configs.recommended.rules, eqeqeq: ["error", "smart"] },
  },
  // ESLint does not count <Component /> as a use.
  { files: ["**/*.jsx"], rules: { "no-unused-vars": ["error", { varsIgnorePattern: "^[A-Z]" }] } },
  { files: ["**/*.html"], ...script },
  ...layers.map((layer, i) =>
    forbidImports([`js/${layer}/**/*.js`], `^(?!\\./|\\.\\./(${layers.slice(0, i + 1).join("|")})/)`, "Imports run one way: see the list of folders in js/biloba.js.")),
  forbidImports(["js/*.js"], "^\\./(ondemand|standalone)/", "This would put the module in every document."),
  forbidImports(["js/standalone/**/*.js"], "^(?!\\./)", "A standalone script also runs in workers, which have no core."),
];
