/** The images of Debian's packages u-boot-qemu and debian-installer-12-netboot-armhf and -amd64. */
export const U_BOOT = "/usr/lib/u-boot/qemu_arm/u-boot.bin";

const INSTALLER = "/usr/lib/debian-installer/images/12/armhf/text/debian-installer/armhf";
export const KERNEL = `${INSTALLER}/vmlinuz`;
export const INITRD = `${INSTALLER}/initrd.gz`;

const X86_INSTALLER = "/usr/lib/debian-installer/images/12/amd64/text/debian-installer/amd64";
export const X86_KERNEL = `${X86_INSTALLER}/linux`;
export const X86_INITRD = `${X86_INSTALLER}/initrd.gz`;

/** Makes the kernel run a shell loop that prints one checksum, and then power off. */
export function kernelCommandLine(rounds = 50, terminal = "ttyAMA0"): string {
  const loop = `for i in $(seq ${rounds}); do ls /lib | sort | md5sum; done | sort -u`;
  return `console=${terminal} rdinit=/bin/sh -- -c "mount -t proc proc /proc; ${loop}; echo o > /proc/sysrq-trigger; sleep 60"`;
}

/** The arguments of `lookaside` for that boot. */
export function linuxOnLookaside(rounds?: number): string[] {
  return ["run", KERNEL, "--memory", "512M", "--initrd", INITRD, "--append", kernelCommandLine(rounds)];
}

export const QEMU_VIRT = "-M virt -cpu cortex-a15 -display none -nic none -serial stdio -no-reboot".split(" ");

/** The arguments of qemu-system-arm for it. */
export function linuxOnQemu(rounds?: number): string[] {
  return [...QEMU_VIRT, "-m", "512M", "-kernel", KERNEL, "-initrd", INITRD, "-append", kernelCommandLine(rounds)];
}

export function checksumsIn(output: string): string[] {
  return output.match(/^[0-9a-f]{32}\b/gm) ?? [];
}
