import { useEffect, useState } from "preact/hooks";
import { usePart } from "../store";
import { get, problemOf, session } from "./client";
import { live } from "./live";
import type { Problem } from "./types/common";

export interface Fetched<T> {
  value: T | undefined;
  problem: Problem | undefined;
  reload: () => void;
}

/** Gets it again when `version` changes or the link returns, and shows the old value meanwhile. */
export function useGet<T>(route: string | undefined, version: unknown = 0): Fetched<T> {
  const [got, setGot] = useState<{ route?: string; value?: T; problem?: Problem }>({});
  const [reloads, setReloads] = useState(0);
  const stale = usePart(live, (now) => now.link === "stale");
  useEffect(() => {
    if (route === undefined || stale) return;
    let wanted = true;
    get<T>(route).then(
      (value) => {
        // What has not changed keeps its identity, and is not drawn again.
        const same = (old: typeof got) =>
          old.route === route && JSON.stringify(old.value) === JSON.stringify(value);
        if (wanted) setGot((old) => (same(old) ? old : { route, value }));
      },
      (error: unknown) => {
        if (wanted) setGot({ route, problem: problemOf(error) });
      },
    );
    return () => {
      wanted = false;
    };
  }, [route, version, reloads, stale]);
  return {
    value: got.route === route ? got.value : undefined,
    problem: got.route === route ? got.problem : undefined,
    reload: () => {
      setReloads((count) => count + 1);
    },
  };
}

export function useQueueVersion(): number {
  return usePart(live, (now) => now.queueVersion);
}

/** Why this screen can change nothing now, if that is so. */
export function useBar(): string | undefined {
  const role = usePart(session, (now) => now?.role);
  const link = usePart(live, (now) => now.link);
  if (role === "viewer") return "A viewer can only watch and stop.";
  return link === "live" ? undefined : "The link to the server is down.";
}
