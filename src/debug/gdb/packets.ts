// The framing of GDB's remote protocol. Strings here hold one byte in each character.

export type Received =
  | { readonly kind: "packet"; readonly data: string }
  /** `corrupt` is a packet with a bad checksum or of too great a length. `resend` is the other side saying so. */
  | { readonly kind: "interrupt" | "corrupt" | "resend" };

export const PACKET_SIZE = 0x4000;

function checksum(data: string): string {
  let sum = 0;
  for (let index = 0; index < data.length; index++) sum += data.charCodeAt(index);
  return (sum & 0xff).toString(16).padStart(2, "0");
}

export function frame(data: string): string {
  const escaped = data.replace(/[#$*}]/g, (special) => `}${String.fromCharCode(special.charCodeAt(0) ^ 0x20)}`);
  return `$${escaped}#${checksum(escaped)}`;
}

export function toHex(data: Uint8Array | string): string {
  return Buffer.from(data).toString("hex");
}

/** Undefined unless the text is pairs of digits. */
export function fromHex(text: string): Uint8Array | undefined {
  return text.length % 2 === 0 && !/[^\da-f]/i.test(text) ? Buffer.from(text, "hex") : undefined;
}

/** Finds packets in a stream of bytes, however that is cut up. It never holds more than one. */
export class PacketReader {
  /** What has come since a `$`, and since its `#`. */
  private body: string | undefined;
  private digits: string | undefined;

  read(bytes: Uint8Array): Received[] {
    const all: Received[] = [];
    for (const byte of bytes) {
      const received = this.take(String.fromCharCode(byte));
      if (received) all.push(received);
    }
    return all;
  }

  private take(character: string): Received | undefined {
    const { body } = this;
    if (character === "$") [this.body, this.digits] = ["", undefined];
    else if (body === undefined) {
      if (character === "\x03") return { kind: "interrupt" };
      if (character === "-") return { kind: "resend" };
    } else if (this.digits === undefined) {
      if (character === "#") this.digits = "";
      else if (body.length <= PACKET_SIZE) this.body = body + character;
    } else if ((this.digits += character).length === 2) {
      this.body = undefined;
      if (body.length > PACKET_SIZE || this.digits.toLowerCase() !== checksum(body)) return { kind: "corrupt" };
      return {
        kind: "packet",
        data: body.replace(/\}(.)/gs, (_, next: string) => String.fromCharCode(next.charCodeAt(0) ^ 0x20)),
      };
    }
    return undefined;
  }
}
