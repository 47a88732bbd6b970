// QEMU's options, and what becomes of each here.

export interface QemuOption {
  /** What the help calls its value. An option without one is a switch. */
  readonly value?: string;
  /** Its line of the help. Only the options that take effect have one. */
  readonly help?: string;
  /** The difference that the guest or the user may notice. */
  readonly note?: string;
  /** Why no run could be what the user meant. */
  readonly refusal?: string;
}

// prettier-ignore
const HONOURED: Readonly<Record<string, QemuOption>> = {
  "machine":            { value: "NAME[,...]",  help: "virt or pc, also as -M; default: from the image, or else pc" },
  "cpu":                { value: "NAME",        help: "any is run as Lookaside's one CPU of that architecture" },
  "m":                  { value: "SIZE",        help: "RAM" },
  "smp":                { value: "N[,...]",     help: "there is one core, and more get a note" },
  "kernel":             { value: "FILE",        help: "the image" },
  "initrd":             { value: "FILE",        help: "an initial RAM disk, or Multiboot modules with commas between them" },
  "append":             { value: "TEXT",        help: "the kernel's command line" },
  "dtb":                { value: "FILE",        help: "a device tree" },
  "bios":               { value: "FILE",        help: "firmware for virt" },
  "pflash":             { value: "FILE",        help: "the contents of virt's next flash bank" },
  "drive":              { value: "file=FILE,...", help: "a disk, which is never changed" },
  "blockdev":           { value: "KEY=VALUE,...", help: "a disk for -device" },
  "hda":                { value: "FILE",        help: "the first disk; -hdb, -hdc and -hdd give the others" },
  "hdb":                { value: "FILE" },
  "hdc":                { value: "FILE" },
  "hdd":                { value: "FILE" },
  "fda":                { value: "FILE",        help: "a floppy disk" },
  "cdrom":              { value: "FILE",        help: "an ISO image" },
  "boot":               { value: "ORDER",       help: "a (floppy), c (disk) and d (CD-ROM)" },
  "device":             { value: "NAME[,...]",  help: "see -device help" },
  "global":             { value: "NAME=VALUE",  help: "virtio-mmio.force-legacy=false makes virtio devices modern" },
  "serial":             { value: "TARGET",      help: "the next serial port: stdio, file:PATH, chardev:ID, null or none" },
  "debugcon":           { value: "TARGET",      help: "port 0xe9, likewise" },
  "chardev":            { value: "KIND,id=ID",  help: "see -chardev help" },
  "semihosting":        {                       help: "it is always on; files need --host-files" },
  "semihosting-config": { value: "KEY=VALUE,...", help: "arg= and chardev= take effect" },
  "nographic":          {                       help: "as -display none" },
  "display":            { value: "KIND",        help: "unless it is none, the report shows a PC's text screen" },
  "nodefaults":         {                       help: "no serial port but those of -serial" },
  "gdb":                { value: "tcp::PORT",   help: "with -S, wait for GDB on the loopback address" },
  "s":                  {                       help: "-gdb tcp::1234" },
  "S":                  {                       help: "do not start until GDB says so" },
  "monitor":            { value: "TARGET" },
  "nic":                { value: "KIND" },
  "net":                { value: "KIND" },
  "vga":                { value: "KIND" },
  "rtc":                { value: "KEY=VALUE" },
  "d":                  { value: "ITEMS" },
  "accel":              { value: "NAME" },
  "help":               {                       help: "this text" },
  "version":            {},
};

/** These concern the host, or ask for what is so anyway. */
const IDLE_SWITCHES = `enable-kvm no-kvm no-reboot no-shutdown snapshot singlestep full-screen no-frame no-quit alt-grab
  ctrl-grab show-cursor sdl curses portrait mem-prealloc no-user-config nodefconfig win2k-hack no-fd-bootchk
  only-migratable enable-sync-profile old-param`;
const IDLE_WITH_VALUE = `name uuid k L D dfilter seed icount echr msg trace pidfile mem-path overcommit realtime sandbox
  compat action watchdog-action object netdev audiodev fsdev tpmdev mon rotate g tb-size run-with`;

const NO_SOUND = "there is no sound card";
const NO_USB = "there is no USB controller";
const NO_WINDOW = "there is no remote display; --screenshot FILE saves a PC's screen";
const NO_PROTOCOL = "there is no QEMU Machine Protocol";
const NO_TABLES = "the firmware's tables stay as they are";

// prettier-ignore
const NOTED: Readonly<Record<string, QemuOption>> = {
  "fdb":        { value: "FILE",   note: "there is no second floppy drive" },
  "sd":         { value: "FILE",   note: "there is no SD card" },
  "mtdblock":   { value: "FILE",   note: "there is no such flash memory" },
  "virtfs":     { value: "KIND",   note: "no folder of the host is shared" },
  "parallel":   { value: "TARGET", note: "there is no parallel port" },
  "soundhw":    { value: "NAME",   note: NO_SOUND },
  "audio":      { value: "DRIVER", note: NO_SOUND },
  "usb":        {                  note: NO_USB },
  "usbdevice":  { value: "NAME",   note: NO_USB },
  "vnc":        { value: "TARGET", note: NO_WINDOW },
  "spice":      { value: "TARGET", note: NO_WINDOW },
  "qmp":        { value: "TARGET", note: NO_PROTOCOL },
  "qmp-pretty": { value: "TARGET", note: NO_PROTOCOL },
  "smbios":     { value: "TABLE",  note: NO_TABLES },
  "acpitable":  { value: "TABLE",  note: NO_TABLES },
  "no-acpi":    {                  note: NO_TABLES },
  "no-hpet":    {                  note: "the HPET stays" },
  "numa":       { value: "NODE",   note: "all memory is one node" },
  "fw_cfg":     { value: "ITEM",   note: "there is no fw_cfg device" },
  "option-rom": { value: "FILE",   note: "option ROMs are not run" },
  "watchdog":   { value: "NAME",   note: "there is no watchdog" },
  "plugin":     { value: "FILE",   note: "QEMU's plug-ins are not loaded" },
  "localtime":  {                  note: "the clock starts at a fixed time, so that runs repeat" },
  "daemonize":  {                  refusal: "Lookaside stays in the foreground; start it with &" },
  "loadvm":     { value: "TAG",    refusal: "QEMU's snapshots cannot be read" },
  "incoming":   { value: "SOURCE", refusal: "there is no migration" },
  "readconfig": { value: "FILE",   refusal: "QEMU's configuration files are not read; give the options themselves" },
  "set":        { value: "NAME=VALUE", refusal: "give the property in its own option" },
  "chroot":     { value: "FOLDER", refusal: "Lookaside does not change its root folder" },
  "runas":      { value: "USER",   refusal: "Lookaside does not change its user" },
};

export const QEMU_OPTIONS: ReadonlyMap<string, QemuOption> = new Map([
  ...Object.entries({ ...HONOURED, ...NOTED }),
  ...IDLE_SWITCHES.split(/\s+/).map((name) => [name, {}] as const),
  ...IDLE_WITH_VALUE.split(/\s+/).map((name) => [name, { value: "VALUE" }] as const),
]);

export const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ["M", "machine"],
  ["h", "help"],
]);
