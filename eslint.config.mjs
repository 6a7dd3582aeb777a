import js from "@eslint/js";
import html from "eslint-plugin-html";
import globals from "globals";

// The top-level names of a plain script are used from elsewhere: by its siblings, by inline
// handlers or by specs.
const script = {
  languageOptions: { sourceType: "script" },
  rules: { "no-unused-vars": ["error", { vars: "local", argsIgnorePattern: "^_" }] },
};

export default [
  { ignores: ["**/biloba-artifacts/"] },
  {
    files: ["**/*.{js,mjs,jsx,html}"],
    plugins: { html },
    languageOptions: { globals: globals.browser, parserOptions: { ecmaFeatures: { jsx: true } } },
    rules: { ...js.configs.recommended.rules, eqeqeq: ["error", "smart"] },
  },
  // ESLint does not count <Component /> as a use.
  { files: ["**/*.jsx"], rules: { "no-unused-vars": ["error", { varsIgnorePattern: "^[A-Z]" }] } },
  { files: ["**/*.html"], ...script },
  // Go joins these files inside one function, so they share names. tsc checks that each is defined.
  { files: ["js/**/*.js", "internal/trace/viewer/*.js"], ...script, rules: { ...script.rules, "no-undef": "off", "no-redeclare": ["error", { builtinGlobals: false }] } },
];
