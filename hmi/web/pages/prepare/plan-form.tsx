import { useState } from "preact/hooks";
import { useBar } from "../../api/hooks";
import type { Profile } from "../../api/types/jobs";
import { type Choice, Form, Input, Segments, Select } from "../../parts/controls";
import { Icon } from "../../parts/icons";
import { profileChoices } from "../../parts/queue-form";
import { useStore } from "../../store";
import {
  change,
  chooseFile,
  type Choices,
  draft,
  isJobFile,
  makePlan,
  type Process,
  work,
} from "./draft";

interface Setting {
  flag: string;
  label: string;
  hint?: string;
  choices?: Choice[];
}

// The first choice leaves the flag out, as one would on the command line.
const units: Setting = {
  flag: "units",
  label: "Unit",
  choices: [["", "The file's"], "mm", ["um", "µm"], ["in", "inch"]],
};
const mainSettings: Record<Process, Setting[]> = {
  print: [
    { flag: "layer", label: "Layer (µm)", hint: "auto" },
    {
      flag: "grey",
      label: "Greyscale",
      choices: [
        ["", "Off"],
        ["auto", "Optimised"],
        ["rings", "Rings"],
        ["depth", "Depth"],
      ],
    },
  ],
  cut: [
    { flag: "depths", label: "Passes (µm)" },
    { flag: "feed", label: "Feed (mm/s)" },
  ],
};
const furtherSettings: Record<Process, Setting[]> = {
  print: [
    {
      flag: "orient",
      label: "Orientation",
      choices: [
        ["", "Automatic"],
        ["keep", "Keep"],
      ],
    },
    {
      flag: "aa",
      label: "Anti-aliasing",
      choices: [
        ["", "Off"],
        ["on", "On"],
      ],
    },
    { flag: "copies", label: "On the plate", hint: "1" },
    units,
  ],
  cut: [
    {
      flag: "as",
      label: "Read as",
      choices: [
        ["", "Automatic"],
        ["centreline", "Centre lines"],
        ["outline", "Outlines"],
      ],
    },
    {
      flag: "place",
      label: "Place",
      choices: [
        ["", "Centred"],
        ["keep", "Keep"],
      ],
    },
    { flag: "stock", label: "Slide (mm)", hint: "X,Y,Z" },
    units,
  ],
};

function DropZone({ file }: { file: File | undefined }) {
  const [over, setOver] = useState(false);
  return (
    <label
      class={over ? "drop over" : "drop"}
      onDragOver={() => {
        setOver(true);
      }}
      onDragLeave={() => {
        setOver(false);
      }}
      onDrop={() => {
        setOver(false); // The page takes the file, wherever it lands.
      }}
    >
      <Icon name="upload" />
      <span>
        <b>{file?.name ?? "Drop or choose a file"}</b>
        <small class="muted">A model, a drawing or an .rjob</small>
      </span>
      <input
        type="file"
        accept=".stl,.obj,.3mf,.step,.stp,.dxf,.svg,.csv,.rjob"
        onChange={(event) => {
          chooseFile(event.currentTarget.files?.[0]);
          event.currentTarget.value = ""; // So that the same file, saved anew, counts as a change.
        }}
      />
    </label>
  );
}

export function PlanForm({ profiles }: { profiles: Profile[] }) {
  const now = useStore(draft);
  const bar = useBar();
  const { file, process } = now;
  const cuts = process === "cut";
  const machineKind = cuts ? "lathe" : "printer";
  const first = profiles.find((one) => one.kind === machineKind)?.name ?? "";
  const choices = { ...now[process], machine: now[process].machine || first };
  const choose = (key: keyof Choices) => (value: string | Choices["settings"]) => {
    change({ [process]: { ...choices, [key]: value } });
  };
  const field = ({ flag, label, hint, choices: words }: Setting) => {
    const shared = {
      label,
      value: choices.settings[flag] ?? "",
      set: (value: string) => {
        choose("settings")({ ...choices.settings, [flag]: value });
      },
    };
    return words ? (
      <Select key={flag} {...shared} choices={words} />
    ) : (
      <Input key={flag} {...shared} hint={hint} />
    );
  };
  return (
    <section class="card" aria-label="Settings">
      <Form
        bar={bar ?? (file ? undefined : "Choose a file first.")}
        tone={now.plan ? undefined : "primary"}
        submit={isJobFile(file) ? "Open" : cuts ? "Plan the cut" : "Slice"}
        act={() => {
          if (file) void work.run((watch) => makePlan(file, choices, watch));
        }}
      >
        <DropZone file={file} />
        {/\.(step|stp)$/i.test(file?.name ?? "") && (
          <Segments
            label="Process"
            value={process}
            set={(value) => {
              change({ process: value as Process });
            }}
            choices={[
              ["print", "Print it"],
              ["cut", "Cut it"],
            ]}
          />
        )}
        {!isJobFile(file) && (
          <>
            <Select
              label={cuts ? "Lathe" : "Printer"}
              value={choices.machine}
              set={choose("machine")}
              choices={profileChoices(profiles, machineKind)}
            />
            <Select
              label={cuts ? "Tool" : "Resin"}
              value={choices.material}
              set={choose("material")}
              choices={profileChoices(profiles, cuts ? "tool" : "resin")}
            />
            <div class="pairs">{mainSettings[process].map(field)}</div>
            <details>
              <summary>More settings</summary>
              <div class="stack">
                <div class="pairs">{furtherSettings[process].map(field)}</div>
                <Input
                  label={`Other flags of runnel ${cuts ? "cam" : "slice"}`}
                  hint={cuts ? "--ramp 2" : "--rest 2"}
                  value={choices.more}
                  set={choose("more")}
                />
              </div>
            </details>
          </>
        )}
      </Form>
    </section>
  );
}
