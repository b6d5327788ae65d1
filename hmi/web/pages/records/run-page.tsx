import { useMemo, useState } from "preact/hooks";
import { path, post, prefix } from "../../api/client";
import { useBar, useGet, useQueueVersion } from "../../api/hooks";
import type { RunEvent, RunRecord } from "../../api/types/records";
import { Button, Check, Form, Input } from "../../parts/controls";
import { Badge, Card, type Fact, Facts, Simulated, Table } from "../../parts/display";
import { ProblemBox } from "../../parts/notices";
import { QueueForm } from "../../parts/queue-form";
import { capital, clock, duration, parseNumber, when } from "../../text";
import { Plot, type Series } from "../../views/plot";

const eventsAtATime = 200;
const isRoutine = (event: RunEvent) => ["checkpoint", "exposure"].includes(event.kind);

function seriesOf(run: RunRecord): Series[] {
  const marks = run.events.filter((event) => event.kind === "checkpoint");
  if (marks.length < 2) return [];
  const noun = run.process === "print" ? "Layer" : "Checkpoint";
  const numbers = marks.map((mark, index) =>
    Number(/^layer (\d+)/.exec(mark.text)?.[1] ?? index + 1),
  );
  const timesS = marks.map((mark) => mark.machine_time_s);
  const endsS = [...timesS.slice(1), ...(run.state === "done" ? [run.machine_time_s] : [])];
  return [
    {
      title: `Time for each ${noun.toLowerCase()}`,
      xLabel: noun,
      yLabel: "Seconds",
      x: numbers.slice(0, endsS.length),
      y: endsS.map((endS, index) => endS - (timesS[index] ?? 0)),
    },
    {
      title: "Progress",
      xLabel: "Seconds on the machine's clock",
      yLabel: noun,
      x: timesS,
      y: numbers,
    },
  ];
}

function Timeline({ events }: { events: RunEvent[] }) {
  const [all, setAll] = useState(false);
  const [most, setMost] = useState(eventsAtATime);
  const shown = all ? events : events.filter((event) => !isRoutine(event));
  return (
    <Card title="Timeline">
      <Check value={all} set={setAll}>
        Show every layer and pass
      </Check>
      <Table label="Events" columns={["Time", "Into the run", "Event", "Detail"]}>
        {shown.slice(0, most).map((event, index) => (
          <tr key={index}>
            <td class="whole">{clock(event.utc)}</td>
            <td class="whole">{duration(event.machine_time_s)}</td>
            <td>{capital(event.kind.replace(/_/g, " "))}</td>
            <td>{event.text}</td>
          </tr>
        ))}
      </Table>
      {shown.length > most && (
        <Button
          act={() => {
            setMost(2 * most);
          }}
        >
          Show more of the {shown.length}
        </Button>
      )}
    </Card>
  );
}

function Notes({ run, reload }: { run: RunRecord; reload: () => void }) {
  const bar = useBar();
  const [text, setText] = useState("");
  const [name, setName] = useState("");
  const [value, setValue] = useState("");
  const addNote = async () => {
    await post(`/runs/${run.id}/notes`, { text });
    setText("");
    reload();
  };
  const addReading = async () => {
    await post(`/runs/${run.id}/measurements`, {
      measurements: [{ [name]: parseNumber(value) ?? value }],
    });
    setValue("");
    reload();
  };
  const readings = run.measurements.map(({ values, ...rest }) => ({
    ...rest,
    text: Object.entries(values)
      .map(([key, number]) => `${key} = ${number}`)
      .join(", "),
  }));
  return (
    <Card title="Notes and measurements">
      {[...run.notes, ...readings]
        .sort((one, other) => one.utc.localeCompare(other.utc))
        .map((note, index) => (
          <div key={index} class="note">
            <small class="muted">
              {note.author}, {when(note.utc)}
            </small>
            <p class="lines">{note.text}</p>
          </div>
        ))}
      <Form inline bar={bar} submit="Add note" act={addNote}>
        <Input label="Note" required value={text} set={setText} />
      </Form>
      <Form inline bar={bar} submit="Add measurement" act={addReading}>
        <Input label="Measured" hint="width_um" required value={name} set={setName} />
        <Input label="Value" numeric required value={value} set={setValue} />
      </Form>
    </Card>
  );
}

export function RunPage({ id }: { id: string }) {
  const route = path`/runs/${id}`;
  const { value: run, problem, reload } = useGet<RunRecord>(route, useQueueVersion());
  const plots = useMemo(() => (run ? seriesOf(run) : []), [run]);
  if (!run) return <ProblemBox problem={problem} />;
  const recipe: Fact[] = [
    ...run.inputs.map((input, index): Fact => [`Input ${index + 1}`, input.name]),
    ...run.profiles.map((profile): Fact => [capital(profile.role), profile.name]),
    ...Object.entries(run.settings.job ?? {}).map(([flag, value]): Fact => [`--${flag}`, value]),
  ];
  return (
    <div class="stack">
      <section class="card stack" aria-label="Summary">
        <div class="row wrap">
          <h2>{run.job_name}</h2>
          <Badge word={run.state} />
          <Simulated is={run.simulated} />
          <span class="grow" />
          <a class="button" href={`${prefix + route}/report`} download>
            Report
          </a>
          <a class="button" href={prefix + route} download={`run-${run.id}.json`}>
            JSON
          </a>
          <a class="button" href={prefix + path`/jobs/${run.job_sha256}/file`} download>
            Job file
          </a>
        </div>
        {run.cause && <p class="note bad">{run.cause}</p>}
        <Facts
          facts={[
            ["Machine", run.machine],
            ["Started", when(run.started_utc)],
            ["By", run.operator],
            ["Machine time", duration(run.machine_time_s)],
            ["Reached", run.checkpoint],
            ["Resin lot", run.resin_lot],
            ["Tool's id", run.tool_id],
          ]}
        />
        <div class="tiles">
          {plots.map((series) => (
            <Plot key={series.title} series={series} />
          ))}
        </div>
      </section>
      <Timeline events={run.events} />
      <Notes run={run} reload={reload} />
      <Card title="Made from">
        <Facts facts={recipe} />
        <QueueForm job={run.job_sha256} process={run.process} madeFor={run.machine} />
      </Card>
    </div>
  );
}
