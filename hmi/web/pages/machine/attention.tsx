import { path } from "../../api/client";
import { useGet, useQueueVersion } from "../../api/hooks";
import type { Problem } from "../../api/types/common";
import type { Run } from "../../api/types/records";
import { Button, SureButton } from "../../parts/controls";
import { ProblemBox, Warnings } from "../../parts/notices";
import { capital } from "../../text";
import { command, type Console, isAboutWear, useFreshBar } from "./console";

function Fault({ desk: { machine, bar }, fault }: { desk: Console; fault: Problem }) {
  const last = useGet<Run[]>(path`/runs?machine=${machine.name}&limit=1`, useQueueVersion()).value;
  const run = last?.find((one) => one.cause?.includes(fault.cause));
  const ending = machine.activity === "none" ? undefined : "Wait until the machine is at rest.";
  return (
    <section class="card stack fault" aria-label="Fault">
      <div class="stack tight" role="alert">
        <h2>{capital(fault.cause)}</h2>
        <p>{fault.remedy}</p>
        <small>
          Code: {fault.code}
          {fault.place && `, at ${fault.place}`}. Clearing it moves nothing.
        </small>
      </div>
      <div class="row even">
        {run && (
          <a class="button" href={`#/history/${run.id}`}>
            Log of run {run.id}
          </a>
        )}
        <Button bar={bar ?? ending} tone="primary" act={() => command(machine, "clear")}>
          {machine.connected ? "Clear the fault" : "Reconnect and clear"}
        </Button>
      </div>
    </section>
  );
}

/** All that the machine waits for someone to see to. */
export function Attention({ desk }: { desk: Console }) {
  const { machine, sheet, bar } = desk;
  const { run, fault, last_error: lastError } = machine;
  const fresh = useFreshBar(run?.prompt && run.prompt_number);
  const homesAPlate = machine.kind === "printer" && !machine.simulated && sheet?.can_jog;
  return (
    <>
      {machine.owner === "other" && (
        <p class="note">
          {machine.silent
            ? "The process that owns this machine does not answer. Use the wired emergency stop."
            : "The command line owns this machine. From here it can be watched and stopped."}
        </p>
      )}
      {sheet?.load.unattended && <p class="note warn">Queued jobs start without asking.</p>}
      {machine.door_open && <p class="note warn">The door is open.</p>}
      {homesAPlate && machine.state === "unhomed" && machine.resume_from && (
        <p class="note warn">
          A part may be on the plate. If this printer homes towards the film, take it off first.
        </p>
      )}
      {machine.controller.differences
        .filter((one) => one.forbids_running)
        .map((one) => (
          <p key={one.setting} class="note bad">
            {one.setting}: the controller has {one.controller}, but it must have {one.profile}.
            Change it there, and connect again.
          </p>
        ))}
      {fault && <Fault desk={desk} fault={fault} />}
      {lastError && lastError.cause !== fault?.cause && lastError.code !== "cancelled" && (
        <ProblemBox problem={lastError} />
      )}
      {run?.prompt && (
        <section class="card stack ask" aria-label="Prompt">
          <h2 role="alert">{run.prompt}</h2>
          <Button
            bar={bar ?? fresh}
            tone="primary"
            act={() => command(machine, "answer", { prompt_number: run.prompt_number })}
          >
            Done, go on
          </Button>
        </section>
      )}
      {!run && <Warnings warnings={sheet?.warnings.filter(isAboutWear) ?? []} />}
      {machine.unknown_run_id && !run ? (
        <div class="note warn row wrap">
          <span class="grow">
            Run {machine.unknown_run_id} may be going on alone. It is followed again once the
            machine answers.
          </span>
          <SureButton bar={bar} act={() => command(machine, "abandon")}>
            It has ended
          </SureButton>
        </div>
      ) : null}
    </>
  );
}
