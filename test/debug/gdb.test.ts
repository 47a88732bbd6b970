import fc from "fast-check";
import { expect, test } from "vitest";
import { frame, PacketReader, toHex } from "../../src/debug/gdb/packets.js";
import { GdbStub } from "../../src/debug/gdb/stub.js";
import { ARM_SPIN, ARM_STALE } from "../support/guests.js";
import { ARM_CALLS, openSession, X86_CALLS } from "./support.js";

async function connect(source: string, machine = "arm") {
  const session = await openSession(source, {}, { machine });
  let written = "";
  const stub = new GdbStub(session, {
    write: (data) => (written += data),
    end: (farewell) => (written += `<${farewell}>`),
  });
  const exchange = async (text: string) => {
    written = "";
    await stub.receive(Buffer.from(text, "latin1"));
    return written;
  };
  /** The last packet of the answer. */
  const ask = async (packet: string) => /\$([^$]*)#..[^$]*$/.exec(await exchange(frame(packet)))?.[1];
  return { session, stub, exchange, ask };
}

test("any data survives its framing, however the stream is cut up", () => {
  const property = fc.property(fc.uint8Array(), fc.nat(), (bytes, position) => {
    const data = Buffer.from(bytes).toString("latin1");
    const stream = Buffer.from(`+junk$cut short${frame(data)}`, "latin1");
    const [reader, cut] = [new PacketReader(), position % stream.length];
    expect([...reader.read(stream.subarray(0, cut)), ...reader.read(stream.subarray(cut))]).toEqual([
      { kind: "packet", data },
    ]);
  });
  fc.assert(property, { seed: 7 });
});

test("a bad checksum or too long a packet is refused, and a refused reply is sent again", async () => {
  const { exchange } = await connect(ARM_CALLS);
  expect(await exchange("$g#00")).toBe("-");
  expect(await exchange(frame("m".repeat(100_000)))).toBe("-");
  expect(await exchange("$qC#b4")).toBe("+$QC1#c5");
  expect(await exchange("-")).toBe("$QC1#c5");
});

test.each([
  ["m40000000", "E01"],
  ["m9000000,4", "E14"],
  ["m43fffffe,8", "0000"],
  ["M40000000,2:1", "E01"],
  ["M50000000,1:00", "E01"],
  ["p999", "E01"],
  ["P0=12", "E01"],
  ["G00", "E01"],
  ["Z9,0,4", ""],
  ["Z0,,", "E01"],
  ["qXfer:features:read:other.xml:0,10", "E00"],
  ["qRcmd,7", "E01"],
  ["vFile:open:2f,0,0", ""],
  ["", ""],
])("%j is answered with %j", async (packet, reply) => {
  expect(await (await connect(ARM_CALLS)).ask(packet)).toBe(reply);
});

test("Ctrl-C stops a run, even if it comes with the packet that starts it", async () => {
  const { exchange, stub, session } = await connect(ARM_SPIN);
  expect(await exchange(`${frame("c")}\x03`)).toContain("$T02");
  const running = exchange(frame("vCont;c"));
  await expect.poll(() => session.emulator.instructions).toBeGreaterThan(0);
  void stub.receive(Uint8Array.of(3));
  expect(await running).toContain("$T02");
});

test("a finding stops the run with its text, and the end of the guest can be stepped back from", async () => {
  const { exchange, ask, session } = await connect(ARM_STALE);
  expect(await exchange(frame("c"))).toMatch(new RegExp(`^\\+\\$O${toHex("error[tlb-stale]")}.*\\$T11`));
  expect([await ask("c"), await ask("bs"), session.board.stop]).toEqual(["T11thread:1;", "T05thread:1;", undefined]);
  await ask("c");
  expect(await exchange(frame("c"))).toMatch(/\$W00#..<exit>$/);
});

test.each([
  ["arm", ARM_CALLS],
  ["x86", X86_CALLS],
])("no packet upsets the stub on %s", async (machine, source) => {
  const { ask } = await connect(source, machine);
  const starts =
    "g G p P m M X Z0, Z2, z0, Z4, H ? s bs bc qRcmd, qXfer:features:read:target.xml: vCont; Qqemu.PhyMemMode:".split(
      " ",
    );
  const parts = [
    "0",
    "4",
    "f",
    "10",
    "11",
    "1a",
    "ffffffff",
    "ffffffffffffffff",
    "40010000",
    "100000",
    ",",
    ":",
    "=",
    ";",
    "-",
    "s",
    "\xff",
    "}",
  ];
  const packet = fc.tuple(fc.constantFrom(...starts), fc.array(fc.constantFrom(...parts), { maxLength: 5 }));
  const property = fc.asyncProperty(packet, async ([start, rest]) => {
    await ask(start + rest.join(""));
    expect(await ask("qC")).toBe("QC1");
    await ask(`qRcmd,${toHex("restart")}`);
  });
  await fc.assert(property, { seed: 7, numRuns: 600 });
});
