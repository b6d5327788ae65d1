import { path, post } from "../../api/client";
import { useBar, useGet, useQueueVersion } from "../../api/hooks";
import { live } from "../../api/live";
import type { QueuedJob } from "../../api/types/records";
import { Button } from "../../parts/controls";
import { Badge, Card, Simulated, Table } from "../../parts/display";
import { Icon } from "../../parts/icons";
import { ProblemBox } from "../../parts/notices";
import { usePart } from "../../store";
import { duration } from "../../text";
import { Batches } from "./batches";

const mostShown = 200;
const waits = (job: QueuedJob) => job.state === "queued" || job.state === "held";
const runs = (job: QueuedJob) => job.state === "running" || job.state === "unknown";

function JobCells({ job }: { job: QueuedJob }) {
  const names = job.run_id === null ? job.machines : [job.machine];
  const simulated = usePart(live, (now) =>
    now.machines.some((one) => one.simulated && names.includes(one.name)),
  );
  const about = [
    `Job ${job.id}`,
    job.copies > 1 && `copy ${job.copy} of ${job.copies}`,
    duration(job.time_s),
    job.added_by,
    job.still_waits_for.length > 0 && `after job ${job.still_waits_for.join(", ")}`,
    job.cause,
  ];
  return (
    <>
      <td>
        <b>{job.job_name}</b>
        <small class="muted">{about.filter(Boolean).join(" · ")}</small>
      </td>
      <td>
        <Badge word={job.state} />
      </td>
      <td>
        {names.join(", ") || "Any"} <Simulated is={job.simulated ?? simulated} />
      </td>
    </>
  );
}

export function QueuePage() {
  const bar = useBar();
  const { value, problem, reload } = useGet<QueuedJob[]>("/queue?ended=10", useQueueVersion());
  const jobs = value ?? [];
  const waiting = jobs.filter(waits);
  const ended = jobs.filter((job) => !waits(job) && !runs(job)).reverse();
  const ask = (job: QueuedJob, verb: string, fields?: object) => () =>
    post(`/queue/${job.id}/${verb}`, fields).finally(reload);
  const columns = ["Job", "State", "Machine", "Actions"];
  return (
    <div class="stack">
      <Card title="In turn">
        <ProblemBox problem={problem} />
        {value && jobs.length === ended.length && (
          <p class="muted">
            Nothing is queued. <a href="#/prepare">Prepare a job.</a>
          </p>
        )}
        {jobs.length > ended.length && (
          <Table label="Jobs in turn" columns={columns}>
            {jobs.filter(runs).map((job) => (
              <tr key={job.id}>
                <JobCells job={job} />
                <td>
                  <a class="button" href={path`#/machines/${job.machine}`}>
                    Watch
                  </a>
                </td>
              </tr>
            ))}
            {waiting.slice(0, mostShown).map((job, place) => (
              <tr key={job.id}>
                <JobCells job={job} />
                <td>
                  <div class="row">
                    <Button
                      label={`Move job ${job.id} up`}
                      bar={bar ?? (place === 0 ? "It is first already." : undefined)}
                      act={ask(job, "move", { before: waiting[place - 1]?.id })}
                    >
                      <Icon name="up" />
                    </Button>
                    <Button
                      label={`Move job ${job.id} down`}
                      bar={bar ?? (waiting[place + 1] ? undefined : "It is last already.")}
                      act={ask(job, "move", { before: waiting[place + 2]?.id })}
                    >
                      <Icon name="down" />
                    </Button>
                    <Button bar={bar} act={ask(job, job.state === "held" ? "release" : "hold")}>
                      {job.state === "held" ? "Release" : "Hold"}
                    </Button>
                    <Button bar={bar} act={ask(job, "cancel")}>
                      Cancel
                    </Button>
                  </div>
                </td>
              </tr>
            ))}
          </Table>
        )}
        {waiting.length > mostShown && <p class="muted">And {waiting.length - mostShown} more.</p>}
      </Card>
      <Batches />
      {ended.length > 0 && (
        <Card title="Ended">
          <Table label="Jobs that have ended" columns={columns}>
            {ended.map((job) => (
              <tr key={job.id}>
                <JobCells job={job} />
                <td>
                  <div class="row">
                    {job.run_id !== null && (
                      <a class="button" href={`#/history/${job.run_id}`}>
                        Run {job.run_id}
                      </a>
                    )}
                    {job.state !== "done" && (
                      <Button bar={bar} act={ask(job, "retry")}>
                        Queue again
                      </Button>
                    )}
                  </div>
                </td>
              </tr>
            ))}
          </Table>
        </Card>
      )}
    </div>
  );
}
