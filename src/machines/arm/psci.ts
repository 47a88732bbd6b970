// Arm's Power State Coordination Interface, version 1.1, for one core.
import type { Host } from "../../common/host.js";
import { Psr } from "../../cpu/arm/status.js";
import { waitFor } from "../../cpu/arm/system/waiting.js";
import type { Core } from "../../engine/core.js";

const VERSION = 0x10001;
const [SUCCESS, NOT_SUPPORTED, INVALID_PARAMETERS, ALREADY_ON] = [0, -1, -2, -4];
const NO_TRUSTED_OS = 2;
const AFFINITY = 0xffffff;
/** The bits of a power state that are reserved, or name a level above the core's. */
const BEYOND_THE_CORE = 0xfffe0000;

type Service = (machine: Host & { readonly engine: Core }, argument: number) => number;

function powerOff(message?: string): Service {
  return (machine) => {
    machine.finish({ reason: "exit", code: 0, message });
    return SUCCESS;
  };
}

const SERVICES: Readonly<Record<number, Service | undefined>> = {
  /* PSCI_VERSION */ 0x84000000: () => VERSION,
  /* CPU_SUSPEND */ 0x84000001: ({ engine }, state) => {
    if (state & BEYOND_THE_CORE) return INVALID_PARAMETERS;
    waitFor(engine, Psr.Irq | Psr.Fiq);
    return SUCCESS;
  },
  /* CPU_OFF */ 0x84000002: (machine) => {
    machine.finish({ reason: "halt", message: "the guest turned its only core off" });
    return SUCCESS;
  },
  /* CPU_ON */ 0x84000003: (_, core) => (core & AFFINITY ? INVALID_PARAMETERS : ALREADY_ON),
  /* AFFINITY_INFO */ 0x84000004: (_, core) => (core & AFFINITY ? INVALID_PARAMETERS : SUCCESS),
  /* MIGRATE_INFO_TYPE */ 0x84000006: () => NO_TRUSTED_OS,
  /* SYSTEM_OFF */ 0x84000008: powerOff(),
  /* SYSTEM_RESET */ 0x84000009: powerOff("the guest asked for a reset"),
  /* PSCI_FEATURES */ 0x8400000a: ({ engine }, service) =>
    serviceOf(engine, service) === undefined ? NOT_SUPPORTED : SUCCESS,
};

/** The services that take an address or a core have a second number, for callers in AArch64. */
const WIDE_SERVICES = [0xc4000001, 0xc4000003, 0xc4000004];
export const WIDE_SERVICE = 0x4000_0000;

function serviceOf({ addressBits }: Core, number: number): Service | undefined {
  return SERVICES[addressBits === 64 && WIDE_SERVICES.includes(number) ? number - WIDE_SERVICE : number];
}

/** Takes r0 and r1, unsigned, and gives r0. */
export function callPsci(machine: Parameters<Service>[0], service: number, argument: number): number {
  return serviceOf(machine.engine, service)?.(machine, argument) ?? NOT_SUPPORTED;
}
