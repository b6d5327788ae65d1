import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** A relay to the server that can fall silent, as a pulled cable does: nothing is closed. */
export class Cable {
  url = "";
  private pulled = false;
  private lastWords: string | undefined;
  private readonly heldBack: [Socket, Buffer][] = [];
  private readonly sockets = new Set<Socket>();
  private readonly relay = createServer((near) => {
    const far = connect(Number(new URL(this.serverUrl).port), "127.0.0.1");
    this.join(near, far);
    this.join(far, near);
  });

  constructor(private readonly serverUrl: string) {}

  async lay(): Promise<this> {
    await once(this.relay.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${(this.relay.address() as AddressInfo).port}`;
    return this;
  }

  pull(): void {
    this.pulled = true;
  }

  /** Lets a request with this text through, but not its answer. */
  pullAfter(text: string): void {
    this.lastWords = text;
  }

  /** What was sent meanwhile is lost, and a browser then repeats its unanswered requests. */
  plugIn(): void {
    for (const socket of this.sockets) socket.destroy();
    this.heldBack.length = 0;
    this.mend();
  }

  /** What was sent meanwhile arrives now, as when TCP gets through again. */
  mend(): void {
    for (const [to, bytes] of this.heldBack.splice(0)) to.write(bytes);
    this.pulled = false;
    this.lastWords = undefined;
  }

  remove(): void {
    this.plugIn();
    this.relay.close();
  }

  private join(from: Socket, to: Socket): void {
    this.sockets.add(from.setNoDelay());
    from.on("data", (bytes: Buffer) => {
      if (this.pulled) this.heldBack.push([to, bytes]);
      else to.write(bytes);
      if (this.lastWords !== undefined && bytes.includes(this.lastWords)) this.pull();
    });
    from.on("error", () => undefined);
    from.on("close", () => this.pulled || to.end());
  }
}
