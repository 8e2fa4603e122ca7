import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["artifacts/**", "**/dist/**"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  { files: ["src/Pando/Reporting/Page/*.js"], languageOptions: { globals: { ...globals.browser, dagre: "readonly" } } },
];
