import { Store } from "../store";
import { checkSession, noAnswer, post, prefix, session, stamp } from "./client";
import type { LiveMessage, LiveState, Machine } from "./types/machines";

const staleAfterMs = 1200;
const reconnectAfterMs = 4000;
const socketPatienceMs = 150;
const stopPatienceMs = 3000;

export interface Live {
  machines: Machine[];
  queueVersion: number;
  link: "connecting" | "live" | "stale";
}

export const live = new Store<Live>({ machines: [], queueVersion: 0, link: "connecting" });

let socket: WebSocket | undefined;
let openedAtMs = -Infinity;
let freshAtMs = performance.now();
let leastDelayMs = Infinity;
let machinesText = "";
let lastId = 0;
const awaited = new Map<number, (status: number) => void>();

// A state counts from when it was made. One that a slow link held back is old when it arrives.
function take(state: LiveState): void {
  const clockDriftMs = 0.1;
  leastDelayMs = Math.min(leastDelayMs + clockDriftMs, performance.now() - state.clock_ms);
  freshAtMs = state.clock_ms + leastDelayMs;
  stamp.set(state.stamp);
  const text = JSON.stringify(state.machines);
  live.set({
    machines: text === machinesText ? live.value.machines : state.machines,
    queueVersion: state.queue_version,
    link: performance.now() - freshAtMs > staleAfterMs ? "stale" : "live",
  });
  machinesText = text;
}

function connect(): void {
  socket?.close();
  const opened = new WebSocket(`${location.origin.replace(/^http/, "ws")}${prefix}/live`);
  socket = opened;
  openedAtMs = performance.now();
  leastDelayMs = Infinity;
  opened.onmessage = (event: MessageEvent<string>) => {
    const message = JSON.parse(event.data) as LiveMessage;
    if (message.type === "reply") awaited.get(message.id)?.(message.status);
    else if (socket === opened) take(message);
  };
}

/** Call it once. It keeps a socket open while someone is signed in. */
export function watchLiveState(): void {
  let checkedAtMs = -Infinity;
  const look = () => {
    const nowMs = performance.now();
    const closed = !socket || socket.readyState === WebSocket.CLOSED;
    if (nowMs - checkedAtMs > (closed ? 1000 : 30_000) && session.value !== null) {
      checkedAtMs = nowMs;
      void checkSession();
    }
    if (!session.value) {
      freshAtMs = live.value.link === "connecting" ? nowMs : freshAtMs;
      return;
    }
    if (nowMs - freshAtMs > staleAfterMs && live.value.link !== "stale") {
      live.update({ link: "stale" });
    }
    if (
      closed
        ? nowMs - openedAtMs > 1000
        : nowMs - Math.max(freshAtMs, openedAtMs) > reconnectAfterMs
    ) {
      connect();
    }
  };
  session.subscribe(look);
  setInterval(look, 100);
  look();
}

/** False if there is no socket to send it on. */
export function sendOverSocket(route: string, id = 0): boolean {
  if (socket?.readyState !== WebSocket.OPEN) return false;
  socket.send(JSON.stringify({ id, post: prefix + route }));
  return true;
}

/**
 * A browser has few connections to a server, and downloads can fill them all. So a stop goes over
 * the socket, and then over HTTP too unless that answers at once.
 */
export async function sendStop(route: string): Promise<void> {
  const id = ++lastId;
  const heard = new Promise<void>((resolve) => {
    awaited.set(id, (status) => {
      if (status === 200) resolve();
    });
  });
  const after = (delayMs: number) => new Promise((resolve) => setTimeout(resolve, delayMs));
  const overHttp = async (delayMs: number) => {
    if (delayMs > 0) await after(delayMs);
    if (awaited.has(id)) await post(route);
  };
  try {
    await Promise.race([
      heard,
      overHttp(sendOverSocket(route, id) ? socketPatienceMs : 0),
      after(stopPatienceMs).then(() => Promise.reject(noAnswer())),
    ]);
  } finally {
    awaited.delete(id);
  }
}
