import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** The folders of src/ that each one may import. docs/architecture.md draws the same layers. */
const LAYERS = {
  common: [],
  crypto: ["common"],
  eeprom: ["common"],
  engine: ["common"],
  image: ["common"],
  mmu: ["common", "engine"],
  check: ["common", "engine", "mmu"],
  devices: ["common", "engine", "crypto", "eeprom"],
  cpu: ["common", "engine", "mmu", "check"],
  asm: ["common", "image", "cpu"],
  while: ["common", "image", "asm"],
  machines: ["common", "eeprom", "engine", "image", "mmu", "check", "devices", "cpu", "asm", "while"],
  report: ["common", "engine", "image", "mmu", "check", "machines"],
};
const FOLDERS = [...Object.keys(LAYERS), "system", "library", "testing", "debug", "cli"];

const layerRules = Object.entries(LAYERS).map(([layer, allowed]) => {
  const barred = FOLDERS.filter((folder) => folder !== layer && !allowed.includes(folder));
  const patterns = [
    { regex: `^(\\.\\./)+(${barred.join("|")})/`, message: "Imports point one way: see docs/architecture.md." },
    { regex: "^node:", message: "The core does no I/O, so that it can run in a browser or a worker." },
  ];
  return { files: [`src/${layer}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
});

export default defineConfig(
  { ignores: ["dist"] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ["src/**", "isa/**", "tools/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  { rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] } },
  { rules: { "@typescript-eslint/prefer-literal-enum-member": ["error", { allowBitwiseExpressions: true }] } },
  layerRules,
);
