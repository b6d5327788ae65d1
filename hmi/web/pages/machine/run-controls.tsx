import type { RunStatus } from "../../api/types/machines";
import { Button } from "../../parts/controls";
import { command, type Console, idleBar, useFreshBar } from "./console";

export function RunControls({ desk, run }: { desk: Console; run: RunStatus }) {
  const { machine, sheet } = desk;
  const bar = desk.bar ?? (machine.state === "fault" ? "The run is being stopped." : undefined);
  const percent = Math.round(100 * run.feed_override);
  const feedBar = bar ?? (sheet?.can_override ? undefined : "This controller takes no override.");
  const feed = (to: number) => () =>
    command(machine, "override", { feed_override: Math.min(Math.max(to, 10), 200) / 100 });
  const holding = machine.state === "holding";
  const fresh = useFreshBar(holding);
  return (
    <section class="card stack tight" aria-label="Run">
      <div class="row even">
        <Button
          bar={bar ?? (holding ? "It is holding." : undefined)}
          act={() => command(machine, "hold")}
        >
          Hold
        </Button>
        {holding ? (
          <Button
            bar={bar ?? (run.held ? fresh : "Wait until it has come to rest.")}
            tone="primary"
            act={() => command(machine, "resume")}
          >
            Resume
          </Button>
        ) : (
          <Button bar={bar} act={() => command(machine, run.pausing ? "resume" : "pause")}>
            {run.pausing
              ? "Do not pause"
              : `Pause after ${machine.kind === "lathe" ? "pass" : "layer"}`}
          </Button>
        )}
      </div>
      <div class="row even">
        <Button bar={feedBar} label="Slower" act={feed(percent - 10)}>
          −10%
        </Button>
        <Button bar={feedBar} label={`Feed ${percent}%: back to 100%`} act={feed(100)}>
          Feed {percent}%
        </Button>
        <Button bar={feedBar} label="Faster" act={feed(percent + 10)}>
          +10%
        </Button>
      </div>
      <a class="cell-link" href={`#/history/${run.id}`}>
        Run {run.id}, started by {run.operator}
      </a>
    </section>
  );
}

export function ReadyControls({ desk }: { desk: Console }) {
  const { machine } = desk;
  if (
    machine.state === "disconnected" ||
    machine.controller.differences.some((one) => one.forbids_running)
  ) {
    return (
      <Button bar={desk.bar} tone="primary" act={() => command(machine, "connect")}>
        {machine.connected ? "Connect again" : "Connect"}
      </Button>
    );
  }
  const unhomed = machine.state === "unhomed" && machine.activity === "none";
  return (
    <Button
      bar={unhomed ? desk.bar : idleBar(desk)}
      tone={unhomed ? "primary" : undefined}
      act={() => command(machine, "home")}
    >
      Home all axes
    </Button>
  );
}
