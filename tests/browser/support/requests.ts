import { connect, type Socket } from "node:net";
import { expect } from "@playwright/test";
import { WebSocket } from "ws";
import type { Refusal } from "../../../hmi/web/api/types/common";
import type { Server } from "./server";

export function socketTo(server: Server): Socket {
  return connect(Number(new URL(server.url).port), "127.0.0.1").on("error", () => undefined);
}

/** Sends the bytes as they are, and gives the status and the error. */
export async function raw(server: Server, bytes: string) {
  const socket = socketTo(server).end(bytes);
  let text = "";
  for await (const piece of socket) text += String(piece);
  const { error } = JSON.parse(text.slice(text.indexOf("\r\n\r\n"))) as Partial<Refusal>;
  if (error) expect(error.cause && error.remedy, text).toBeTruthy();
  return `${text.slice(9, 12)} ${error?.message ?? ""}`;
}

export async function head(
  server: Server,
  line: string,
  more = "Host: localhost\r\n",
): Promise<string> {
  return `${line} HTTP/1.1\r\nAuthorization: Bearer ${await server.token("admin")}\r\n${more}`;
}

export async function refusal(answer: Promise<Response>): Promise<string> {
  const response = await answer;
  return `${response.status} ${((await response.json()) as Partial<Refusal>).error?.message ?? ""}`;
}

export function watch(server: Server, headers: Record<string, string>): WebSocket {
  return new WebSocket(`${server.url.replace("http", "ws")}/api/v1/live`, { headers });
}
