// -machine, -cpu, -m and -smp.
import { InputError } from "../../common/errors.js";
import { formatSize } from "../../common/format.js";
import { OptionValues } from "../../common/options.js";
import type { Architecture } from "../../image/image.js";
import type { MachineOptions } from "../../library/create.js";
import type { QemuLine } from "./line.js";
import { Properties } from "./properties.js";

export const QEMU_BOARDS = [
  {
    name: "virt",
    pattern: /^virt(-[\d.]+)?$/,
    architecture: "arm",
    description: "ARM Virtual Machine, with a Cortex-A15 or a Cortex-A53",
  },
  { name: "pc", pattern: /^(pc(-i440fx)?(-[\d.]+)?|isapc)$/, architecture: "x86", description: "a PC with an i440FX" },
] as const;

/** The CPUs that the guest cannot be expected to tell from ours. */
export const QEMU_CPUS: Readonly<Record<Architecture, readonly string[]>> = {
  arm: ["cortex-a15"],
  arm64: ["cortex-a53"],
  x86: ["qemu32", "qemu64", "kvm32", "kvm64"],
};
const OUR_CPUS = {
  arm: "a Cortex-A15",
  arm64: "a Cortex-A53",
  x86: "an x86-64 with SSE2, and CPUID tells what else it has",
};
const AARCH64_CPU = /^(cortex-a(3[45]|5\d|[67]\d+)|neoverse|a64fx)/;
const ARM_CPU = /^(cortex-|arm|pxa|sa11|ti925)/;

/** The RAM that each board has room for below 4 GiB. */
const MOST_MEMORY = 3 * 2 ** 30;

/** Properties of `-machine` that the guest may notice when they are on, with what it gets instead. */
const ABSENT_FEATURES: Readonly<Record<string, string>> = {
  virtualization:
    "there is no Hyp mode or EL2; the guest starts in Supervisor mode or at EL1, and PSCI is called by hvc",
  secure: "there is no Secure state, Monitor mode or EL3",
  usb: "there is no USB controller",
  mte: "there is no memory tagging",
};
/** Those that concern the host, or have a reader of their own. */
const QUIET_PROPERTIES =
  `type accel kernel-irqchip kvm-shadow-mem dump-guest-core mem-merge memory-backend graphics vmport
  smm its ras highmem gic-version dtb-randomness dtb-kaslr-seed suppress-vmdesc kernel initrd append dtb firmware
  pcspk-audiodev`.split(/\s+/);

function cpuName(line: QemuLine): string | undefined {
  return line.text("cpu")?.split(",")[0];
}

/** The architectures that the command line itself leaves open. The first is the one for a guest that does not tell. */
export function namedArchitectures(line: QemuLine): Architecture[] {
  const type = line.merged("machine", "type").text("type");
  const cpu = cpuName(line) ?? "";
  const board = QEMU_BOARDS.find(({ pattern }) => pattern.test(type ?? ""));
  if (type !== undefined && !board) {
    const advice = /q35/.test(type) ? ". A kernel that needs neither AHCI nor PCI Express runs with -M pc" : "";
    throw new InputError(
      `Lookaside lacks QEMU's ${type} board; it has virt (ARMv7-A and AArch64) and pc (x86)${advice}`,
    );
  }
  if (board?.architecture === "x86") return ["x86"];
  if (AARCH64_CPU.test(cpu)) return ["arm64"];
  if (ARM_CPU.test(cpu)) return ["arm"];
  return board ? ["arm", "arm64"] : ["x86", "arm", "arm64"];
}

export function readBoard(line: QemuLine, architecture: Architecture): MachineOptions {
  const machine = line.merged("machine", "type");
  const gic = machine.text("gic-version") ?? "2";
  if (!["2", "3", "host", "max"].includes(gic))
    throw new InputError(`Lookaside's virt board has a GICv2 or a GICv3, and lacks gic-version=${gic}`);
  if (gic !== "2" && machine.isOn("its") !== false)
    line.note(`-machine gic-version=${gic}`, "the GICv3 has no ITS and no LPIs");
  if (machine.text("dumpdtb") !== undefined) throw new InputError("-machine dumpdtb is not supported");
  for (const key of machine.keys.filter((each) => !QUIET_PROPERTIES.includes(each))) {
    const isFeature = Object.hasOwn(ABSENT_FEATURES, key);
    if (isFeature && !machine.isOn(key)) continue;
    line.note(`-machine ${key}=${machine.text(key)}`, isFeature ? ABSENT_FEATURES[key] : "this has no effect");
  }
  checkCpu(line, architecture);
  checkCores(line);
  return {
    memory: readMemory(line),
    ...(architecture !== "x86" && { highMemory: machine.isOn("highmem"), gic: gic === "2" ? undefined : 3 }),
  };
}

function checkCpu(line: QemuLine, architecture: Architecture): void {
  const cpu = line.text("cpu");
  if (cpu === undefined || QEMU_CPUS[architecture].includes(cpu)) return;
  if (architecture === "arm" && !/^(cortex-a(7|15)|max|host)(,|$)/.test(cpu)) {
    throw new InputError(`-cpu ${cpu} does not go with the virt board, whose CPU is cortex-a15 or cortex-a53`);
  }
  line.note(`-cpu ${cpu}`, `the CPU is ${OUR_CPUS[architecture]}`);
}

/** Most kernels ask the board how many cores there are, so a run on one is worth more than a refusal. */
function checkCores(line: QemuLine): void {
  const topology = line.merged("smp", "cpus");
  const product = ["sockets", "dies", "clusters", "cores", "threads"].reduce(
    (all, key) => all * (topology.number(key) ?? 1),
    1,
  );
  const count = topology.number("cpus") ?? product;
  if (count > 1) line.note(`-smp ${count}`, "the guest gets one core, so mistakes between cores are not found");
}

function readMemory(line: QemuLine): number | undefined {
  const text = line.has("m") ? new Properties("-m", line.text("m") ?? "", "size").required("size") : undefined;
  const size = text === undefined ? undefined : new OptionValues(new Map([["memory", [text]]])).size("memory");
  if (size === undefined || size <= MOST_MEMORY) return size;
  line.note(`-m ${text}`, `the guest gets ${formatSize(MOST_MEMORY)}, which is the most there can be`);
  return MOST_MEMORY;
}
