// What GDB sends, and what people type at the debugger.
import { complaint, createContext, parseCommand } from "../../src/debug/commands/interpreter.js";
import { frame, toHex } from "../../src/debug/gdb/packets.js";
import { GdbStub } from "../../src/debug/gdb/stub.js";
import { DebugSession } from "../../src/library/session/session.js";
import type { Random } from "../../src/common/random.js";
import { painter } from "../../src/report/style.js";
import type { Target } from "./campaign.js";
import { mutateBytes, textMutator } from "./mutate.js";
import { examples, machineMaker, MACHINES } from "./seeds.js";

const PACKETS = `? g G0011223344556677 p0 p19 P1=78563412 Pf=00000140 P10=0000100000000000 P19=d3010000 m40010000,40
  m100000,10 M40010000,4:01020304 X100000,2:ab Z0,40010010,4 z0,40010010,4 Z2,100000,8 Z3,40100000,4 Z4,0,1 z2,100000,8
  s c S05 vCont;s:1 vCont;c bs bc Hg0 qSupported:xmlRegisters=i386 qXfer:features:read:target.xml:0,100 qC
  Qqemu.PhyMemMode:1 QStartNoAckMode qRcmd,77616c6b2030`.split(/\s+/);
const COMMANDS =
  `step 3;next;finish;continue;back 2;origin;findings;restart;goto 20;break victim if $pc > 1;tbreak *0x100000
  watch victim;catch fault;delete 1;print/x (1 + 2) * -3 << 4;printf "%5d %s %#x\\n", 1, victim, 2;x/4xw victim;x/3i $pc
  xp/2gx 0x1000;x/s $sp;set $sp = 0x100;set $a = u32[victim];input "a";walk 0x10000000;maps;aliases 0x1000;tlb;backtrace
  up;frame 1;down;display/x $sp;undisplay 1;info locals;info gdt;info idt;info tss;whatis (u8 *)1;p *(short *)$sp@4
  ptype unsigned long;p sizeof(int) ? victim[1].a : 2;info registers;list victim;disassemble victim;help x`.split(
    /\s*[;\n]\s*/,
  );
const LINES_IN_SESSION = 20;

async function sessionMaker(): Promise<(random: Random) => Promise<DebugSession>> {
  const images = (await Promise.all(MACHINES.map(examples))).flat();
  const make = machineMaker();
  return async (random) => {
    const image = random.pick(images);
    return new DebugSession(await make({ image, machine: image.machine }), { maxInstructions: 500, timeout: 0.02 });
  };
}

/** An input is a whole session, since one packet or command prepares the ground for the next. */
export const DEBUGGER_TARGETS: readonly Target[] = [
  {
    name: "gdb",
    inputs: 1500,
    async prepare() {
      const [open, mutate] = [await sessionMaker(), textMutator(PACKETS)];
      return async (random, keep) => {
        const stub = new GdbStub(await open(random), { write: () => undefined, end: () => undefined });
        const packets = Array.from({ length: LINES_IN_SESSION }, () => {
          const packet = random.chance(0.05) ? `qRcmd,${toHex(random.pick(COMMANDS))}` : random.pick(PACKETS);
          const bytes = Buffer.from(frame(random.chance(0.7) ? mutate(random, packet) : packet), "latin1");
          return random.chance(0.1) ? mutateBytes(random, bytes) : bytes;
        });
        await stub.receive(keep(Buffer.concat(packets)));
        stub.close();
      };
    },
  },
  {
    name: "debugger",
    inputs: 1000,
    async prepare() {
      const [open, mutate] = [await sessionMaker(), textMutator(COMMANDS)];
      return async (random, keep) => {
        const client = { paint: painter(false), print: () => undefined, quit: () => undefined };
        const context = createContext(await open(random), client);
        const lines = Array.from({ length: LINES_IN_SESSION }, () => random.pick(COMMANDS));
        const script = keep(lines.map((line) => (random.chance(0.7) ? mutate(random, line) : line)).join("\n"));
        for (const line of script.split("\n", 2 * LINES_IN_SESSION)) {
          try {
            const { command, operands = "" } = parseCommand(line) ?? {};
            await command?.run(context, operands);
          } catch (error) {
            complaint(error);
          }
        }
      };
    },
  },
];
