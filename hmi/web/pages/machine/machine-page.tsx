import { useMemo, useState } from "preact/hooks";
import { path } from "../../api/client";
import { useBar, useGet, useQueueVersion } from "../../api/hooks";
import { live } from "../../api/live";
import type { JobView } from "../../api/types/jobs";
import type { Machine, MachineSheet } from "../../api/types/machines";
import { Button } from "../../parts/controls";
import { isStale, RunProgress } from "../../parts/machine-state";
import { usePart } from "../../store";
import { capital } from "../../text";
import { MaskView } from "../../views/mask";
import { SlideView } from "../../views/slide";
import { stanceOfPose, tracksOf } from "../../views/toolpath";
import { Attention } from "./attention";
import { Axes } from "./axes";
import type { Console } from "./console";
import { ReadyControls, RunControls } from "./run-controls";
import { SetUp } from "./set-up";
import { StartPanel } from "./start";

const lightWords = { lit: "Light on", off: "Light off", unknown: "Light unknown" };

const shownJob = (machine: Machine | undefined) =>
  machine?.job_sha256 ?? machine?.offer?.job.job_sha256;

function Lamp({ light }: { light: Machine["light"] }) {
  return <span class={`badge lamp ${light}`}>{lightWords[light]}</span>;
}

function LiveView({ desk: { machine, view }, light }: { desk: Console; light: Machine["light"] }) {
  const job = shownJob(machine);
  const cut = view?.cut;
  const tracks = useMemo(() => (cut ? tracksOf(cut) : []), [cut]);
  const mask = machine.run?.mask ?? view?.print?.layers[0]?.mask;
  const hindrance = machine.fault
    ? "Nothing starts until the fault is cleared."
    : machine.hindrance;
  const picture = () => {
    if (cut) {
      return (
        <SlideView cut={cut} tracks={tracks} stance={stanceOfPose(cut, machine.work_position)} />
      );
    }
    if (job && view?.print && mask !== undefined) {
      const label = machine.run ? "The live mask" : "The next job's first mask";
      return (
        <MaskView job={job} print={view.print} mask={mask} label={label} lit={light === "lit"} />
      );
    }
    return (
      <div class="view empty">
        {!job && <p>{capital(hindrance ?? "No job is queued for it.")}</p>}
        {!job && !hindrance && (
          <a class="button" href="#/prepare">
            Prepare a job
          </a>
        )}
      </div>
    );
  };
  return (
    <div class="live-view value">
      {picture()}
      {machine.kind === "printer" && <Lamp light={light} />}
    </div>
  );
}

export function MachinePage({ name }: { name: string }) {
  const machine = usePart(live, (now) => now.machines).find((one) => one.name === name);
  const link = usePart(live, (now) => now.link);
  const owned = machine?.owner === "server";
  const sheet = useGet<MachineSheet>(
    owned ? path`/machines/${name}` : undefined,
    useQueueVersion(),
  ).value;
  const job = shownJob(machine);
  const view = useGet<JobView>(job && path`/jobs/${job}`).value;
  const screenBar = useBar();
  const [wantsSetUp, setWantsSetUp] = useState(false);
  if (machine?.run && wantsSetUp) setWantsSetUp(false);
  if (!machine) {
    return link === "connecting" ? null : (
      <p class="empty">No process drives a machine of this name now.</p>
    );
  }
  const desk: Console = {
    machine,
    sheet,
    view,
    bar: screenBar ?? (owned ? undefined : "Another process owns this machine."),
  };
  const { run } = machine;
  const stale = isStale(machine, link);
  const light = stale ? "unknown" : machine.light;
  const settingUp = wantsSetUp && sheet;
  return (
    <div class={stale ? "machine stale" : "machine"}>
      <div class="stack">
        <Attention desk={desk} />
        {run && (
          <section class="card" aria-label="Job">
            <RunProgress run={run} />
          </section>
        )}
        {!run && !settingUp && <StartPanel desk={desk} />}
        {settingUp ? <SetUp desk={desk} sheet={sheet} /> : <LiveView desk={desk} light={light} />}
      </div>
      <div class="stack">
        <Axes desk={desk} />
        {run ? (
          <RunControls desk={desk} run={run} />
        ) : (
          <div class="row even">
            <ReadyControls desk={desk} />
            {sheet && (
              <Button
                act={() => {
                  setWantsSetUp(!wantsSetUp);
                }}
              >
                {wantsSetUp ? "Back to the job" : "Set up…"}
              </Button>
            )}
          </div>
        )}
        {settingUp && machine.kind === "printer" && (
          <p>
            <Lamp light={light} />
          </p>
        )}
      </div>
    </div>
  );
}
