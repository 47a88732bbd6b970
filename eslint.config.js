import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** The folders of src/ that each one may import. docs/architecture.md draws the same layers. */
const LAYERS = {
  common: [],
  crypto: ["common"],
  eeprom: ["common"],
  encoding: ["common"],
  engine: ["common"],
  image: ["common"],
  mmu: ["common", "engine"],
  check: ["common", "engine", "mmu"],
  devices: ["common", "engine", "crypto", "eeprom"],
  cpu: ["common", "encoding", "engine", "mmu", "check"],
  asm: ["common", "encoding", "image"],
  while: ["common", "image", "asm"],
  machines: ["common", "eeprom", "encoding", "engine", "image", "mmu", "check", "devices", "cpu", "asm", "while"],
  report: ["common", "engine", "image", "mmu", "check", "machines"],
};
const CORE = Object.keys(LAYERS);
/** The layers that may do I/O. */
const HOSTED = {
  system: ["common", "eeprom"],
  library: [...CORE, "system"],
  testing: ["common", "check", "asm", "report", "system", "library"],
  debug: ["common", "report", "system", "library"],
  cli: [...CORE.filter((folder) => folder !== "engine" && folder !== "cpu"), "system", "library", "testing", "debug"],
};
const PUBLIC_ONLY = "The debugger uses only the library's public interface.";
const FOLDERS = [...CORE, ...Object.keys(HOSTED), "tools", "test"];

const layerRules = Object.entries({ ...LAYERS, ...HOSTED }).map(([layer, allowed]) => {
  const barred = FOLDERS.filter((folder) => folder !== layer && !allowed.includes(folder));
  // Each CPU has a `system` folder of its own, and no file lies at the top of `cpu`.
  const steps = layer === "cpu" ? "{2,}" : "+";
  const patterns = [
    { regex: `^(\\.\\./)${steps}(${barred.join("|")})/`, message: "Imports point one way: see docs/architecture.md." },
  ];
  if (CORE.includes(layer)) {
    patterns.push({ regex: "^node:", message: "The core does no I/O, so that it can run in a browser or a worker." });
  }
  if (layer === "debug") {
    patterns.push({ regex: "^(\\.\\./)+(library/(?!debugging\\.js)|report/(?!style\\.js))", message: PUBLIC_ONLY });
  }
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
  {
    files: ["src/debug/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["board", "locator", "timeline", "activation"].map((property) => ({ property, message: PUBLIC_ONLY })),
      ],
    },
  },
);
