import { Store } from "../store";
import type { Session } from "./types/access";
import type { Problem, Refusal } from "./types/common";

export const prefix = "/api/v1";

/** Undefined until the server has said who this is. */
export const session = new Store<Session | null | undefined>(undefined);

/** Of the latest state. The server obeys a request that carries it only once, and only soon. */
export const stamp = new Store("");

export class ApiError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function localError(code: string, cause: string, remedy: string): ApiError {
  return new ApiError({ code, file: "", place: "", cause, remedy, message: `${cause}. ${remedy}` });
}

export function problemOf(error: unknown): Problem {
  return error instanceof ApiError
    ? error.problem
    : localError("page", `the page failed (${String(error)})`, "Reload it.").problem;
}

export function noAnswer(): ApiError {
  return localError("link_lost", "the server does not answer", "Check it and the network.");
}

export function refusalIn(status: number, text: string): ApiError {
  if (status === 401) session.set(null);
  try {
    return new ApiError((JSON.parse(text) as Refusal).error);
  } catch {
    return localError("proxy", `the answer has status ${status}`, "Check the reverse proxy.");
  }
}

/** For paths with a user's text in them: path`/users/${name}` */
export function path(fixed: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw({ raw: fixed }, ...values.map(encodeURIComponent));
}

export async function send(method: string, route: string, body?: object): Promise<Response> {
  const response = await fetch(prefix + route, {
    method,
    ...(method !== "GET" && {
      headers: { "Content-Type": "application/json", "Runnel-Stamp": stamp.value },
      body: body ? JSON.stringify(body) : null,
    }),
  }).catch(() => {
    throw noAnswer();
  });
  if (!response.ok) throw refusalIn(response.status, await response.text());
  return response;
}

export async function call<T>(method: string, route: string, body?: object): Promise<T> {
  return (await (await send(method, route, body)).json()) as T;
}

export const get = <T>(route: string): Promise<T> => call<T>("GET", route);
export const post = <T>(route: string, body?: object): Promise<T> => call<T>("POST", route, body);

/** Leaves the session as it is if the server is out of reach. */
export async function checkSession(): Promise<void> {
  const now = await get<Session>("/session").catch(() => undefined);
  if (now && JSON.stringify(now) !== JSON.stringify(session.value)) session.set(now);
}
