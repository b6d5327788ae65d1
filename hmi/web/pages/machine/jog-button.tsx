import { useEffect, useRef, useState } from "preact/hooks";
import { path } from "../../api/client";
import { sendOverSocket } from "../../api/live";
import type { Axis } from "../../api/types/machines";
import { tell, tellOf } from "../../parts/notices";
import { command, type Console, idleBar, unitOf } from "./console";

const holdAfterMs = 400;
const keepEveryMs = 80;

interface JogProps {
  desk: Console;
  axis: Axis;
  /** Both carry the direction's sign. */
  step: number;
  speed: number;
}

interface Press {
  /** A tap steps only if it ends on the button. */
  end: (onButton: boolean) => void;
}

// The machine moves only while this page keeps saying so, and stops by itself 0.3 s after that.
function press({ desk: { machine }, axis, step, speed }: JogProps): Press {
  const route = path`/machines/${machine.name}/jog`;
  let begun: Promise<unknown> | undefined;
  let keeper: number | undefined;
  let ended = false;
  const holder = setTimeout(() => {
    begun = command(machine, "jog/begin", { axis, [`speed_${unitOf(axis)}_s`]: speed }).then(() => {
      if (ended) return;
      sendOverSocket(`${route}/keep`);
      keeper = setInterval(() => sendOverSocket(`${route}/keep`), keepEveryMs);
    });
    begun.catch(tellOf);
  }, holdAfterMs);
  return {
    end: (onButton) => {
      ended = true;
      clearTimeout(holder);
      clearInterval(keeper);
      if (begun) {
        // Only once it has begun, or the end could overtake the beginning.
        begun.then(() => sendOverSocket(`${route}/end`)).catch(() => undefined);
      } else if (onButton) {
        command(machine, "jog", { axis, [`distance_${unitOf(axis)}`]: step }).catch(tellOf);
      }
    },
  };
}

/** Tap to step, hold to jog, let go to stop. */
export function JogButton(props: JogProps) {
  const { desk, axis, step } = props;
  const present = useRef<Press>();
  const [held, setHeld] = useState(false);
  const bar = held ? desk.bar : idleBar(desk);
  const begin = () => {
    if (bar !== undefined) tell(bar);
    else if (!present.current) {
      present.current = press(props);
      setHeld(true);
    }
  };
  const end = (onButton: boolean) => {
    present.current?.end(onButton);
    present.current = undefined;
    setHeld(false);
  };
  const letGo = () => {
    end(false);
  };
  useEffect(() => {
    const drop = () => {
      end(false);
    };
    addEventListener("blur", drop);
    document.addEventListener("visibilitychange", drop);
    return () => {
      drop();
      removeEventListener("blur", drop);
      document.removeEventListener("visibilitychange", drop);
    };
  }, [desk.bar]);
  const isKey = (event: KeyboardEvent) => event.key === " " || event.key === "Enter";
  return (
    <button
      type="button"
      class={held ? "jog primary" : "jog"}
      aria-label={`Jog ${axis.toUpperCase()} ${step > 0 ? "plus" : "minus"}`}
      aria-disabled={bar !== undefined}
      onPointerDown={(event) => {
        // A finger is captured unasked, and would then never leave the button.
        event.currentTarget.releasePointerCapture(event.pointerId);
        if (event.button === 0) begin();
      }}
      onPointerUp={() => {
        end(true);
      }}
      onPointerLeave={letGo}
      onPointerCancel={letGo}
      onBlur={letGo}
      onKeyDown={(event) => {
        if (isKey(event) && !event.repeat) begin();
      }}
      onKeyUp={(event) => {
        if (isKey(event)) end(true);
      }}
      onContextMenu={(event) => {
        event.preventDefault();
      }}
    >
      {step > 0 ? "+" : "−"}
    </button>
  );
}
