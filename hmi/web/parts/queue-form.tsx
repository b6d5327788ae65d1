import { useState } from "preact/hooks";
import { path, post } from "../api/client";
import { useBar } from "../api/hooks";
import { live } from "../api/live";
import type { Profile } from "../api/types/jobs";
import type { Enqueued } from "../api/types/records";
import { usePart } from "../store";
import { counted, parseNumber } from "../text";
import { type Choice, Form, Input, Select } from "./controls";
import { Warnings } from "./notices";

const choiceOf = ({ name, simulated }: Pick<Profile, "name" | "simulated">): Choice => [
  name,
  name + (simulated ? " (simulated)" : ""),
];

export function profileChoices(profiles: Profile[], kind: Profile["kind"]): Choice[] {
  return profiles.filter((one) => one.kind === kind).map(choiceOf);
}

interface QueueFormProps {
  job: string;
  process: "print" | "cut";
  /** The machine that the job was made for. */
  madeFor: string;
}

export function QueueForm({ job, process, madeFor }: QueueFormProps) {
  const bar = useBar();
  const kind = process === "cut" ? "lathe" : "printer";
  const machines = usePart(live, (now) => now.machines).filter((one) => one.kind === kind);
  const [chosen, setChosen] = useState(madeFor);
  const [copies, setCopies] = useState("1");
  const [added, setAdded] = useState<Enqueued & { machine: string }>();
  const machine = (machines.find((one) => one.name === chosen) ?? machines[0])?.name;
  if (machine === undefined) {
    return <p class="muted">This server drives no {kind}.</p>;
  }
  const add = async () => {
    const order = { job_sha256: job, machines: [machine], copies: parseNumber(copies) ?? copies };
    setAdded({ ...(await post<Enqueued>("/queue", order)), machine });
  };
  if (added) {
    return (
      <div class="stack tight">
        <div class="note good row" role="status">
          <span class="grow">
            Queued {counted(added.jobs.length, "job")} for {added.machine}.
          </span>
          <button
            type="button"
            onClick={() => {
              setAdded(undefined);
            }}
          >
            Queue more
          </button>
          <a class="button primary" href={path`#/machines/${added.machine}`}>
            Go to the machine
          </a>
        </div>
        <Warnings warnings={added.warnings} />
      </div>
    );
  }
  return (
    <Form inline bar={bar} tone="primary" submit="Add to queue" act={add}>
      <Select label="Run on" value={machine} set={setChosen} choices={machines.map(choiceOf)} />
      <div class="narrow">
        <Input label="Copies" numeric value={copies} set={setCopies} />
      </div>
    </Form>
  );
}
