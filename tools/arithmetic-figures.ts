/** Prints the measured figures of docs/coprocessor.md. */
import { modularPower, MULTIPLIERS, recodeBinary, recodeSedlak, recodeSimplified } from "../src/crypto/index.js";
import { inversionCost, lookAheadRate, multiplicationRate, reductionRate } from "./support/arithmetic-figures.js";

const STAGES = [2, 3, 4, 6];
const print = (label: string, values: number[], digits = 2): void =>
  console.log(label.padEnd(34) + values.map((value) => value.toFixed(digits).padStart(10)).join(""));

print("bits per operation; stages", STAGES, 0);
for (const [label, recode, window] of [
  ["binary", recodeBinary, 0],
  ["Sedlak", recodeSedlak, 0],
  ["Sedlak, window 2", recodeSedlak, 2],
  ["simplified, window 2", recodeSimplified, 2],
] as const) {
  print(
    label,
    STAGES.map((stages) => lookAheadRate(recode, window, stages)),
  );
}
for (const multiplier of ["zdn", "zdn45"] as const) {
  print(
    `reduction, ${multiplier}`,
    STAGES.map((stages) => reductionRate(multiplier, stages)),
  );
}

console.log(`\nmultipliers: ${MULTIPLIERS.join(", ")}`);
for (const [bits, stages, buffer] of [
  [1024, 2, 32],
  [1024, 3, 0],
  [1024, 3, 32],
  [1024, 4, 32],
  [4096, 5, 255],
]) {
  const rates = MULTIPLIERS.map((multiplier) => multiplicationRate(multiplier, bits, stages, buffer));
  print(`${bits} bits, ${stages} stages, buffer ${buffer}`, rates);
}
const modulus = 3n ** 646n;
for (const signedDigits of [false, true]) {
  const [base, exponent] = [5n ** 1000n % modulus, 7n ** 1000n % modulus];
  const cycles = MULTIPLIERS.map(
    (multiplier) => modularPower(base, exponent, modulus, { multiplier, signedDigits }).cycles,
  );
  print(`power, ${signedDigits ? "signed digits" : "binary"}`, cycles, 0);
}

console.log("\ninversion: cycles of extended Euclid, of NINV, their ratio, and the ratio of Euclidean steps");
for (const bits of [160, 192, 256, 320]) {
  const [extended, scaled] = [inversionCost("extended", bits, "cycles"), inversionCost("ninv", bits, "cycles")];
  const steps = inversionCost("extended", bits, "steps") / inversionCost("ninv", bits, "steps");
  print(`${bits} bits`, [extended, scaled, extended / scaled, steps]);
}
