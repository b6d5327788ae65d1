import { useEffect } from "preact/hooks";
import { problemOf } from "../../api/client";
import type { PredictedChannel, SimulationResult } from "../../api/results";
import { runTask, taskFileUrl, type Watch } from "../../api/tasks";
import type { Task } from "../../api/types/jobs";
import { Button } from "../../parts/controls";
import { Table } from "../../parts/display";
import { Warnings } from "../../parts/notices";
import { Work, WorkBox } from "../../parts/work";
import { Store, useStore } from "../../store";

const predicted = new Store<{ job?: string; task?: Task }>({});
const predicting = new Work({});

async function predict(job: string, watch: Watch): Promise<void> {
  predicted.set({ job });
  const task = await runTask("simulate", { job_sha256: job, picture: true }, watch).catch(
    (error: unknown) => {
      if (problemOf(error).place !== "--picture") throw error;
      return runTask("simulate", { job_sha256: job }, watch); // It has no channel to draw.
    },
  );
  predicted.set({ job, task });
}

function sizeText({ width_um, height_um }: PredictedChannel["narrowest"]): string {
  return `${Math.round(width_um)} × ${Math.round(height_um)} µm`;
}

export function Prediction({ job }: { job: string }) {
  const { task, job: predictedJob } = useStore(predicted);
  const { step } = useStore(predicting);
  const begin = () => void predicting.run((watch) => predict(job, watch));
  useEffect(() => {
    if (predicted.value.job !== job) void predicting.run((watch) => predict(job, watch));
  }, [job]);
  if (!task || predictedJob !== job) {
    return (
      <div class="stack grow">
        <WorkBox work={predicting} />
        {!step && <Button act={begin}>Predict the part</Button>}
      </div>
    );
  }
  const result = task.result as SimulationResult;
  const channels = (result.parts ?? []).flatMap((part) => part.channels);
  const closed = channels.filter((channel) => channel.closed).length;
  return (
    <div class="stack grow">
      <p class={closed > 0 ? "note bad" : "muted"}>
        {channels.length > 0 && (
          <b>
            {closed > 0
              ? `Closed channels: ${closed} of ${channels.length}.`
              : "Every channel stays open."}{" "}
          </b>
        )}
        Predicted by a model, and not measured.
      </p>
      {task.files.map((name) => (
        <img
          key={name}
          class="picture"
          src={taskFileUrl(task, name)}
          alt="The design and the predicted part, laid over each other"
        />
      ))}
      {result.parts?.length && channels.length === 0 ? <p>The design has no channels.</p> : null}
      {channels.length > 0 && (
        <Table
          label="Channels"
          columns={["Channel", "Designed", "Predicted, at its narrowest", "Open"]}
        >
          {channels.map((channel, index) => (
            <tr key={index}>
              <td>{channel.number}</td>
              <td>{sizeText(channel)}</td>
              <td>{channel.closed ? <b>Closed</b> : sizeText(channel.narrowest)}</td>
              <td>{Math.round(100 * channel.open_share)}%</td>
            </tr>
          ))}
        </Table>
      )}
      <Warnings warnings={result.warnings} />
    </div>
  );
}
