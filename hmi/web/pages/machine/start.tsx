import { useState } from "preact/hooks";
import { path } from "../../api/client";
import { useGet } from "../../api/hooks";
import type { JobView } from "../../api/types/jobs";
import type { Offer, Pose, StartPreview } from "../../api/types/machines";
import { Button } from "../../parts/controls";
import { Facts } from "../../parts/display";
import { Warnings } from "../../parts/notices";
import { capital, duration, fixed } from "../../text";
import { command, type Console, idleBar, reading, useFreshBar } from "./console";

interface Wish {
  title: string;
  question?: string;
  job_sha256: string;
  dry_run?: boolean;
  resume_from?: string;
}

function moveText(from: Pose, to: Pose): string {
  const moved = (["x", "y", "z", "b", "c"] as const)
    .filter((axis) => reading(from, axis) !== reading(to, axis))
    .map((axis) => `${axis.toUpperCase()} to ${fixed(reading(to, axis), 3)}`);
  return moved.join(", ") || "already there";
}

interface Previewed {
  title: string;
  question: string | undefined;
  preview: StartPreview;
}

function Preview({ desk, shown, close }: { desk: Console; shown: Previewed; close: () => void }) {
  const { title, question, preview } = shown;
  const fresh = useFreshBar(preview.ticket);
  const start = () => command(desk.machine, "start", { ticket: preview.ticket }).finally(close);
  return (
    <section class="card stack ask" aria-label={title}>
      <h2>{title}</h2>
      {question && <p>{question}</p>}
      <Facts
        facts={[
          ["Predicted time", duration(preview.time_s)],
          ["Deepest Z", `${fixed(preview.deepest_work_z_mm, 4)} mm`],
          ["On the machine's Z", `${fixed(preview.deepest_z_mm, 4)} mm`],
        ]}
      />
      {preview.way_in.length > 0 && (
        <ol>
          {preview.way_in.map((move, index) => (
            <li key={index}>
              <b>{capital(move.name)}:</b> {moveText(move.from, move.to)}
            </li>
          ))}
        </ol>
      )}
      <div class="row even">
        <Button act={close}>Back</Button>
        <Button bar={idleBar(desk) ?? fresh} tone="primary" act={start}>
          Start as shown
        </Button>
      </div>
      <Warnings warnings={preview.warnings} />
    </section>
  );
}

interface OfferProps {
  desk: Console;
  offer: Offer;
  preview: (wish: Wish) => Promise<void>;
}

function OfferCard({ desk, offer, preview }: OfferProps) {
  const { job } = offer;
  const busy = desk.machine.activity === "none" ? undefined : "Wait until the machine is idle.";
  const fresh = useFreshBar(offer.ticket);
  const dryRun = {
    title: `Dry run of ${job.job_name}`,
    question: offer.question,
    job_sha256: job.job_sha256,
    dry_run: true,
  };
  return (
    <section class="card stack ask" aria-label="Next job">
      <div class="row spread">
        <h2>Next: {job.job_name}</h2>
        <span class="muted">
          {job.copies > 1 && `Copy ${job.copy} of ${job.copies}, `}
          predicted {duration(job.time_s)}
        </span>
      </div>
      <p>{offer.question}</p>
      <DeepestZ desk={desk} />
      <div class="row even">
        {desk.sheet?.can_jog && (
          <Button bar={idleBar(desk)} act={() => preview(dryRun)}>
            Dry run…
          </Button>
        )}
        <Button
          bar={desk.bar ?? busy ?? fresh}
          tone="primary"
          act={() => command(desk.machine, "confirm", { ticket: offer.ticket })}
        >
          Confirm and start
        </Button>
      </div>
    </section>
  );
}

// A wrong Z offset breaks the diamond, so the depth stands beside the button that starts the cut.
function DeepestZ({ desk: { machine, view } }: { desk: Console }) {
  if (machine.kind !== "lathe") return null;
  if (!view?.cut) return <p class="muted">The deepest Z is not known yet.</p>;
  const offsetMm = machine.work_offset.z_mm;
  const zMm = view.cut.deepest_z_mm;
  return (
    <p>
      Deepest Z: <b>{fixed(zMm, 4)} mm</b>
      {offsetMm !== 0 && `, which is ${fixed(zMm + offsetMm, 4)} mm on the machine`}
    </p>
  );
}

/** The next queued job, and a run that could go on. Nothing here starts by itself. */
export function StartPanel({ desk }: { desk: Console }) {
  const { machine } = desk;
  const [shown, setShown] = useState<Previewed>();
  const resumeFrom = machine.state === "fault" ? null : machine.resume_from;
  const resumeJob = resumeFrom ? machine.resume_job_sha256 : null;
  const name = useGet<JobView>(resumeJob ? path`/jobs/${resumeJob}` : undefined).value?.name;
  const preview = async ({ title, question, ...order }: Wish) => {
    setShown({ title, question, preview: await command<StartPreview>(machine, "preview", order) });
  };
  if (shown) {
    const close = () => {
      setShown(undefined);
    };
    return <Preview desk={desk} shown={shown} close={close} />;
  }
  return (
    <>
      {resumeFrom && resumeJob && name !== undefined && (
        <div class="note row">
          <span class="grow">
            The run of <b>{name}</b> ended early.
          </span>
          <Button
            bar={idleBar(desk)}
            act={() =>
              preview({
                title: `Go on with ${name} from ${resumeFrom}`,
                job_sha256: resumeJob,
                resume_from: resumeFrom,
              })
            }
          >
            Go on from {resumeFrom}…
          </Button>
        </div>
      )}
      {machine.offer && <OfferCard desk={desk} offer={machine.offer} preview={preview} />}
    </>
  );
}
