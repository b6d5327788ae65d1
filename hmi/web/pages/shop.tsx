import { path } from "../api/client";
import { useGet, useQueueVersion } from "../api/hooks";
import { live } from "../api/live";
import type { Machine } from "../api/types/machines";
import type { Batch, QueuedJob, Run } from "../api/types/records";
import { Badge, Card, Simulated } from "../parts/display";
import { isStale, RunProgress, stateWord } from "../parts/machine-state";
import { usePart } from "../store";
import { capital, counted, duration } from "../text";
import { RunTable } from "./records/history";

function Doing({ machine }: { machine: Machine }) {
  const { fault, run, offer } = machine;
  if (fault) return <p class="note bad">{capital(fault.cause)}.</p>;
  if (run) return <RunProgress run={run} />;
  if (offer) {
    return (
      <p class="note">
        <b>{offer.job.job_name}</b> is next, and waits for your word.
      </p>
    );
  }
  return machine.hindrance ? <p class="muted">{capital(machine.hindrance)}</p> : null;
}

function MachineCard({ machine, queue }: { machine: Machine; queue: QueuedJob[] }) {
  const stale = usePart(live, (now) => isStale(machine, now.link));
  const waiting = queue.filter(
    (job) => job.state === "queued" && job.machines.includes(machine.name),
  );
  const waitingTimeS = waiting.reduce((sum, job) => sum + job.time_s, 0);
  return (
    <a
      class={`card stack machine-card ${stale ? "stale" : ""}`}
      href={path`#/machines/${machine.name}`}
    >
      <div class="stack tight">
        <div class="row">
          <h2 class="grow">{machine.name}</h2>
          <Simulated is={machine.simulated} />
          <Badge word={stale ? "stale" : stateWord(machine)} />
        </div>
        <span class="muted">
          {machine.title || (machine.kind === "lathe" ? "Lathe" : "Printer")}
        </span>
      </div>
      <div class="grow stack tight">
        {machine.run?.prompt && <p class="note warn">{machine.run.prompt}</p>}
        <Doing machine={machine} />
      </div>
      <span class="muted">
        {machine.owner === "other" && "Run from the command line · "}
        {waiting.length === 0
          ? "Nothing queued"
          : `${counted(waiting.length, "job")} queued, predicted ${duration(waitingTimeS)}`}
      </span>
    </a>
  );
}

export function ShopPage() {
  const machines = usePart(live, (now) => now.machines);
  const version = useQueueVersion();
  const queue = useGet<QueuedJob[]>("/queue?ended=0", version).value ?? [];
  const runs = useGet<Run[]>("/runs?limit=4", version).value;
  const asking = useGet<Batch[]>("/batches", version).value?.filter((batch) => batch.task);
  return (
    <div class="stack">
      <div class="tiles">
        {machines.map((machine) => (
          <MachineCard key={machine.name} machine={machine} queue={queue} />
        ))}
      </div>
      {asking?.map((batch) => (
        <div key={batch.name} class="note warn row">
          <span class="grow">
            The batch <b>{batch.name}</b> waits: {batch.task}
          </span>
          <a class="button" href="#/queue">
            Go to the batch
          </a>
        </div>
      ))}
      <Card title="Latest runs">{runs && <RunTable runs={runs} />}</Card>
    </div>
  );
}
