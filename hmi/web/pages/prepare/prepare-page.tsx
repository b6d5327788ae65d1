import { useState } from "preact/hooks";
import { path, prefix } from "../../api/client";
import { useBar, useGet } from "../../api/hooks";
import type { PlanResult } from "../../api/results";
import { download, runTask, taskFileUrl } from "../../api/tasks";
import type { Notice } from "../../api/types/common";
import type { Profile, Profiles } from "../../api/types/jobs";
import { Button, type Choice, Segments } from "../../parts/controls";
import { type Fact, Facts } from "../../parts/display";
import { ProblemBox, Warnings } from "../../parts/notices";
import { QueueForm } from "../../parts/queue-form";
import { WorkBox } from "../../parts/work";
import { usePart, useStore } from "../../store";
import { duration, fixed, rounded } from "../../text";
import { shownTheme } from "../../theme";
import { SolidView } from "../../views/solid";
import { chooseFile, draft, type Plan, work } from "./draft";
import { Layers } from "./layers";
import { PlanForm } from "./plan-form";
import { Player } from "./player";
import { Prediction } from "./prediction";

function factsOf({ result, view }: Plan): Fact[] {
  const timeS = view.print?.time_s ?? result.time_s;
  return [
    ["Predicted time", timeS && duration(timeS)],
    [
      "Size",
      view.print &&
        result.size_mm &&
        `${result.size_mm.map((mm) => rounded(mm, 1)).join(" × ")} mm`,
    ],
    ["Layers", view.print?.layers.length],
    ["Resin", result.volume_mm3 && `${rounded(result.volume_mm3 / 1000, 2)} ml`],
    [
      "Stroke",
      result.width_um && `${rounded(result.width_um, 1)} × ${rounded(result.depth_um ?? 0, 1)} µm`,
    ],
    ["Read as", result.drawing?.groups.map((group) => group.read_as).join("; ")],
    ["Deepest Z", view.cut && `${fixed(view.cut.deepest_z_mm, 4)} mm`],
  ];
}

// Another format is planned anew, as the command line would: it may not hold all that a job does.
function Downloads({ plan, profiles }: { plan: Plan; profiles: Profile[] }) {
  const bar = useBar();
  const [warnings, setWarnings] = useState<Notice[]>([]);
  const { view, task, kind } = plan;
  const printer = profiles.find(
    (one) => one.kind === "printer" && one.name === view.print?.printer,
  );
  const formats = kind === "import" ? [] : view.cut ? ["nc", "csv"] : [printer?.file_format ?? ""];
  const write = (format: string) => () =>
    work.run(async (watch) => {
      const written = await runTask(kind, { ...plan.order, format }, watch);
      const known = new Set(plan.result.warnings.map((warning) => warning.message));
      setWarnings((written.result as PlanResult).warnings.filter((one) => !known.has(one.message)));
      download(taskFileUrl(written, written.files[0] ?? ""));
    });
  return (
    <>
      <div class="row wrap">
        {formats
          .filter((format) => format && format !== "rjob")
          .map((format) => (
            <Button key={format} bar={bar} act={write(format)}>
              Download .{format}
            </Button>
          ))}
        <a class="button" href={prefix + path`/jobs/${plan.job}/file`} download>
          Download .rjob
        </a>
        {task.files.includes("report.html") && (
          <a class="button" href={taskFileUrl(task, "report.html")} download>
            Report
          </a>
        )}
      </div>
      <Warnings warnings={warnings} />
    </>
  );
}

function PlanView({ plan, profiles }: { plan: Plan; profiles: Profile[] }) {
  const { job, view, result } = plan;
  const [tab, setTab] = useState(view.print?.has_design === false ? "layers" : "solid");
  const theme = useStore(shownTheme);
  const tabs: Choice[] = [
    ["solid", "3D"],
    view.cut ? ["path", "Toolpath"] : ["layers", "Layers"],
    ["predicted", view.cut ? "Predicted cut" : "Predicted cure"],
    ["warnings", `Warnings (${result.warnings.length})`],
  ];
  return (
    <>
      <section class="card stack tight stage" aria-label="The job">
        <Segments label="View" value={tab} set={setTab} choices={tabs} />
        {tab === "solid" && (
          <SolidView key={theme} job={job} cut={view.cut} networks={result.networks} />
        )}
        {tab === "layers" && view.print && <Layers job={job} print={view.print} />}
        {tab === "path" && view.cut && <Player cut={view.cut} />}
        {tab === "predicted" && <Prediction job={job} />}
        {tab === "warnings" && (
          <div class="grow">
            <Warnings warnings={result.warnings} />
            {result.warnings.length === 0 && <p class="empty">There are no warnings.</p>}
          </div>
        )}
        <Facts facts={factsOf(plan)} />
      </section>
      <section class="card stack" aria-label="Make it">
        <QueueForm
          job={job}
          process={view.process}
          madeFor={view.print?.printer ?? view.cut?.lathe ?? ""}
        />
        <Downloads plan={plan} profiles={profiles} />
      </section>
    </>
  );
}

export function PreparePage() {
  const { value: shelf, problem } = useGet<Profiles>("/profiles");
  const plan = usePart(draft, (now) => now.plan);
  const profiles = shelf?.profiles ?? [];
  return (
    <div
      class="prepare"
      onDrop={(event) => {
        chooseFile(event.dataTransfer?.files[0]);
      }}
    >
      <div class="stack">
        <PlanForm profiles={profiles} />
        <Warnings warnings={shelf?.warnings ?? []} />
      </div>
      <div class="stack">
        <ProblemBox problem={problem} />
        <WorkBox work={work} />
        {plan ? (
          <PlanView key={plan.task.id} plan={plan} profiles={profiles} />
        ) : (
          <div class="view empty">
            <p>
              A model (STL, STEP, 3MF, OBJ) is sliced for a printer.
              <br />A drawing (DXF, SVG, CSV) is planned for a lathe.
            </p>
          </div>
        )}
      </div>
    </div>
  );
}
