import { type AddressInfo, createServer, type Socket } from "node:net";
import { InputError } from "../../common/errors.js";
import { errorCode } from "../../system/files.js";
import type { DebugSession } from "../../library/debugging.js";
import { type Farewell, GdbStub } from "./stub.js";
import type { X86Architecture } from "./target.js";

export interface GdbServer {
  readonly address: string;
  /** Resolves when GDB detaches or kills, or sees the guest end. After a mere disconnection another GDB may come. */
  readonly finished: Promise<Farewell>;
  close(): void;
}

const LOOPBACK = "127.0.0.1";
/** A peer that asks and never reads is cut off. */
const MOST_UNSENT = 64 << 20;

/** Serves one GDB at a time. */
export async function listenForGdb(
  session: DebugSession,
  port: number,
  architecture?: X86Architecture,
): Promise<GdbServer> {
  let finish: (farewell: Farewell) => void;
  let fail: (error: unknown) => void;
  const finished = new Promise<Farewell>((resolve, reject) => ([finish, fail] = [resolve, reject]));
  let current: Socket | undefined;

  const server = createServer({ noDelay: true }, (socket) => {
    socket.on("error", () => socket.destroy());
    if (current) return void socket.destroy();
    current = socket;
    const write = (data: string): void =>
      void (socket.writableLength > MOST_UNSENT ? socket.destroy() : socket.write(data, "latin1"));
    const stub = new GdbStub(session, { write, end: (farewell) => socket.end(() => finish(farewell)) }, architecture);
    socket.once("data", (first) => {
      // Any web page can have a browser post packets to the loopback address.
      if (/^[A-Z]+ \S/.test(first.toString("latin1", 0, 16))) return void socket.destroy();
      socket.on("data", (bytes) => void stub.receive(bytes).catch(fail));
      stub.receive(first).catch(fail);
    });
    socket.on("close", () => {
      stub.close();
      current = undefined;
    });
  });
  await new Promise<void>((resolve, reject) => {
    server.on("error", (error) => {
      const cause =
        errorCode(error) === "EADDRINUSE"
          ? "it is in use"
          : errorCode(error) === "EACCES"
            ? "permission denied"
            : error.message;
      reject(new InputError(`cannot listen on port ${port}: ${cause}`));
    });
    server.listen(port, LOOPBACK, resolve);
  });
  return {
    address: `${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    finished,
    close() {
      current?.destroy();
      server.close();
    },
  };
}
