import { useState } from "preact/hooks";
import { localError, post } from "../api/client";
import { useBar, useGet } from "../api/hooks";
import type { Estimate, FitResult, MembranesResult } from "../api/results";
import { download, runTask, taskFileUrl } from "../api/tasks";
import type { Profile, Profiles, Task } from "../api/types/jobs";
import { Button, Form, Input, Segments, Select } from "../parts/controls";
import { Card, Facts, Table } from "../parts/display";
import { Warnings } from "../parts/notices";
import { profileChoices, QueueForm } from "../parts/queue-form";
import { Work, WorkBox } from "../parts/work";
import { keptStore, Store, useStore } from "../store";
import { parseNumber, rounded } from "../text";

interface Calibration {
  step: string;
  printer: string;
  resin: string;
  name: string;
  test: (Pick<MembranesResult, "strips" | "columns" | "warnings"> & { job: string | null }) | null;
  /** Thicknesses as they were typed, by "strip,column". */
  cells: Record<string, string>;
}

// Hours pass between the print and the microscope, so the browser keeps all this.
const calibration = keptStore<Calibration>("runnel.calibration", {
  step: "print",
  printer: "",
  resin: "reference-clear",
  name: "",
  test: null,
  cells: {},
});
const fitted = new Store<Task | undefined>(undefined);
const work = new Work({});

const setter = (key: "step" | "printer" | "resin" | "name") => (value: string) => {
  calibration.update({ [key]: value });
};

function PrintStep({ profiles }: { profiles: Profile[] }) {
  const { test, resin, printer: chosen } = useStore(calibration);
  const bar = useBar();
  const printers = profiles.filter((one) => one.kind === "printer");
  const printer = printers.find((one) => one.name === chosen) ?? printers[0];
  if (!printer) return null;
  const format = printer.served ? "rjob" : printer.file_format || "rjob";
  const make = () =>
    work.run(async (watch) => {
      const task = await runTask("membranes", { printer: printer.name, resin, format }, watch);
      const { strips, columns, warnings } = task.result as MembranesResult;
      const made = { strips, columns, warnings, job: task.job_sha256 };
      const same = JSON.stringify(columns) === JSON.stringify(test?.columns);
      calibration.update({ printer: printer.name, test: made, ...(!same && { cells: {} }) });
      if (!printer.served) download(taskFileUrl(task, task.files[0] ?? ""));
    });
  return (
    <Card title="Print the test">
      <p>
        It has strips of bridges, each roofed by one exposure of its own length. How thick those
        membranes grow gives the resin's working curve.
      </p>
      <Form
        inline
        bar={bar}
        tone={test ? undefined : "primary"}
        submit={printer.served ? "Make the test print" : `Download it as .${format}`}
        act={make}
      >
        <Select
          label="Printer"
          value={printer.name}
          set={setter("printer")}
          choices={profileChoices(profiles, "printer")}
        />
        <Select
          label="A resin like yours"
          value={resin}
          set={setter("resin")}
          choices={profileChoices(profiles, "resin")}
        />
      </Form>
      {test?.job && <QueueForm key={test.job} job={test.job} process="print" madeFor={chosen} />}
      {test && (
        <Button
          act={() => {
            setter("step")("measure");
          }}
        >
          It is printed: measure it
        </Button>
      )}
      <Warnings warnings={test?.warnings ?? []} />
    </Card>
  );
}

function readingsOf({ test, cells }: Calibration) {
  return Object.entries(cells)
    .filter(([, text]) => text.trim() !== "")
    .map(([key, text]) => {
      const [strip, column] = key.split(",").map(Number);
      const thickness = parseNumber(text);
      if (thickness === undefined) {
        const cause = `strip ${strip ?? 0}, column ${column ?? 0} is not a number`;
        throw localError("usage", cause, "Give micrometres, or leave it empty.");
      }
      return {
        time_s: test?.columns.find((one) => one.column === column)?.time_s,
        thickness_um: thickness,
      };
    });
}

function MeasureStep() {
  const now = useStore(calibration);
  const bar = useBar();
  const { test, cells, name, printer, resin } = now;
  if (!test) return <p class="empty">Make the test print first.</p>;
  const strips = Array.from({ length: test.strips }, (_, index) => index + 1);
  const fit = () =>
    work.run(async (watch) => {
      fitted.set(
        await runTask(
          "fit",
          { name: name.trim(), printer, resin, readings: readingsOf(now) },
          watch,
        ),
      );
      calibration.update({ step: "save" });
    });
  return (
    <Card title="Measure the membranes">
      <p>
        Wash the print, and stand each strip on edge under a microscope. Measure each membrane
        midway between its piers, in µm. Column 1 is the tallest. Leave out any that is gone.
      </p>
      <Form bar={bar} tone="primary" submit="Fit the working curve" act={fit}>
        <Table
          label="Thicknesses"
          columns={["Column", "Exposure", ...strips.map((strip) => `Strip ${strip}`)]}
        >
          {test.columns.map(({ column, time_s }) => (
            <tr key={column}>
              <th scope="row">{column}</th>
              <td class="whole">{rounded(time_s, 2)} s</td>
              {strips.map((strip) => (
                <td key={strip}>
                  <input
                    aria-label={`Strip ${strip}, column ${column}`}
                    inputMode="decimal"
                    value={cells[`${strip},${column}`] ?? ""}
                    onInput={(event) => {
                      const typed = { [`${strip},${column}`]: event.currentTarget.value };
                      calibration.update({ cells: { ...calibration.value.cells, ...typed } });
                      fitted.set(undefined);
                    }}
                  />
                </td>
              ))}
            </tr>
          ))}
        </Table>
        <Input
          label="The new resin's name"
          hint="my-clear"
          required
          value={name}
          set={setter("name")}
        />
        <WorkBox work={work} />
      </Form>
    </Card>
  );
}

function estimateText({ value, low, high }: Estimate, decimals: number, unit: string): string {
  return `${rounded(value, decimals)} ${unit} (${rounded(low, decimals)} to ${rounded(high, decimals)})`;
}

function SaveStep() {
  const task = useStore(fitted);
  const bar = useBar();
  const [saved, setSaved] = useState<Profile>();
  if (!task) return <p class="empty">Measure the membranes and fit them first.</p>;
  const fit = task.result as FitResult;
  const save = async () => {
    setSaved(await post<Profile>("/profiles", { task: task.id, file: fit.output }));
  };
  return (
    <Card title="Check the fit, and save the resin">
      <Facts
        facts={[
          ["Dp, with its 95% interval", estimateText(fit.penetration_um, 1, "µm")],
          ["Tc", estimateText(fit.critical_time_s, 3, "s")],
          ["Scatter", `${rounded(fit.scatter_um, 1)} µm`],
          ["A 50 µm layer", `${rounded(fit.exposure_at_50_um_s, 2)} s`],
        ]}
      />
      {saved ? (
        <p class="note good" role="status">
          Saved. <b>{saved.name}</b> is now a resin on the <a href="#/prepare">Prepare</a> page. For
          the command line it is <code>{saved.source}</code>.
        </p>
      ) : (
        <div class="row">
          <Button bar={bar} tone="primary" act={save}>
            Save the resin
          </Button>
          <a class="button" href={taskFileUrl(task, fit.output)} download>
            Download .toml
          </a>
        </div>
      )}
      <Warnings warnings={fit.warnings} />
      <img
        class="picture"
        src={taskFileUrl(task, "fit.png")}
        alt="The working curve and its residuals"
      />
    </Card>
  );
}

export function CalibratePage() {
  const { step } = useStore(calibration);
  const profiles = useGet<Profiles>("/profiles", step).value?.profiles ?? [];
  return (
    <div class="stack column">
      <Segments
        label="Step"
        value={step}
        set={setter("step")}
        choices={[
          ["print", "1 · Print"],
          ["measure", "2 · Measure"],
          ["save", "3 · Save"],
        ]}
      />
      {step === "print" && <WorkBox work={work} />}
      {step === "print" && <PrintStep profiles={profiles} />}
      {step === "measure" && <MeasureStep />}
      {step === "save" && <SaveStep />}
    </div>
  );
}
