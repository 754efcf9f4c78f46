// Run from the project's root, so that it reaches the WebDriver tests too.
import js from "@eslint/js";
import svelte from "eslint-plugin-svelte";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

export default defineConfig(
  { ignores: ["ui/dist", "ui/src/backend/types.ts"] },
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  { rules: { eqeqeq: "error", "max-lines": ["error", 400] } },
  {
    files: ["ui/src/**"],
    languageOptions: { globals: globals.browser },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-restricted-imports": [
        "error",
        { patterns: [{ group: ["@tauri-apps/*"], message: "Only backend/shell.ts knows of Tauri." }] },
      ],
    },
  },
  { files: ["ui/src/backend/shell.ts"], rules: { "no-restricted-imports": "off" } },
  { files: ["**/*.svelte", "**/*.svelte.ts"], languageOptions: { parserOptions: { parser: ts.parser } } },
  { files: ["tests/desktop/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
);
