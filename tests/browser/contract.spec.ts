// Holds every route to the OpenAPI document and to its role.
import { once } from "node:events";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import { WebSocket } from "ws";
import type { NewToken, Role } from "../../hmi/web/api/types/access";
import type { Batch } from "../../hmi/web/api/types/records";
import { cutJob, printJob, registerBatch } from "./support/designs";
import { expect, test } from "./support/fixtures";
import { password, type Server } from "./support/server";

type Content = { content: Record<string, { schema?: object }> };

interface Operation {
  operationId: string;
  "x-role": Role | "anyone";
  parameters: { name: string; required: boolean }[];
  requestBody?: Content;
  responses: Record<string, Content>;
}

type Document = {
  paths: Record<string, Record<string, Operation>>;
  components: object;
};

// Written out here, so that a new route or a changed role must be meant twice.
const anyone = "describeApi signIn";
const viewer = `showState watchState stopAll stopMachine showMachine listProfiles showTask getTaskFile
  showJob getMask getDesign getJobFile listQueue listBatches listRuns exportRuns exportMeasurements
  showRun getRunReport signOut showSession changeOwnPassword`;
const admin =
  "listUsers addUser changeUser removeUser listTokens issueToken revokeToken listActions";

// The changes that can neither move a machine nor light it. Every other one needs a stamp.
const unstamped =
  `signIn signOut changeOwnPassword stopAll stopMachine holdRun pauseRun keepJog endJog
  previewStart keepProfile upload beginSlice beginCam beginImport beginSimulation beginMembranes
  beginFit cancelTask holdJob cancelJob cancelBatch addNote addMeasurements ${admin}`.split(/\s+/);

/** The document lets answers gain keys. Today's must have none that it leaves out. */
function closed(components: object): unknown {
  return JSON.parse(JSON.stringify(components), (_, value: { properties?: object } | null) =>
    value?.properties ? { additionalProperties: false, ...value } : value,
  );
}

function roleOf(id: string): Role | "anyone" {
  const names = (list: string) => list.split(/\s+/).includes(id);
  return names(anyone) ? "anyone" : names(viewer) ? "viewer" : names(admin) ? "admin" : "operator";
}

async function operationsOf(server: Server) {
  const document = (await (
    await server.send("GET", "/openapi.json", undefined, null)
  ).json()) as Document;
  const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, one]) => ({
      ...one,
      path,
      method: method.toUpperCase(),
    })),
  );
  return { document, operations };
}

test("every route needs its role, and says 401 before anything else", async ({ server }) => {
  const { document, operations } = await operationsOf(await server.start());
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const ranks = ["anyone", "viewer", "operator", "admin"];
  for (const { operationId, path, method, "x-role": stated, parameters } of operations) {
    expect(
      parameters.some((one) => one.name === "Runnel-Stamp" && one.required),
      `${operationId} needs a stamp`,
    ).toBe(method !== "GET" && !unstamped.includes(operationId));
    expect(stated, operationId).toBe(roleOf(operationId));
    // The unknown field keeps those that are let in from doing anything.
    const route = `${path.replace(/{\w+}/g, "0")}?unknown=1`;
    for (const role of [null, "viewer", "operator", "admin"] as const) {
      const { status } = await server.send(method, route, undefined, role);
      const allowed = ranks.indexOf(role ?? "anyone") >= ranks.indexOf(stated);
      const usual = { watchState: 426, stopAll: 200, stopMachine: 404 }[operationId] ?? 400;
      expect(status, `${operationId} as ${role ?? "nobody"}`).toBe(
        allowed ? usual : role ? 403 : 401,
      );
    }
  }
  for (const [method, route] of [
    ["GET", "/nothing"],
    ["PUT", "/stop"],
    ["GET", "/../../etc"],
  ] as const) {
    expect((await server.send(method, route, undefined, null)).status).toBe(401);
  }
  expect((await server.send("GET", "/nothing")).status).toBe(404);
  expect((await server.send("PUT", "/stop")).headers.get("allow")).toBe("POST");
});

test("every route is used, and answers as the document says", async ({ server }) => {
  const { document, operations } = await operationsOf(await server.start("--speed", "20"));
  const ajv = new Ajv2020({ strict: false });
  const unused = new Set(operations.map((one) => one.operationId));
  const check = (id: string, schema: object | undefined, value: unknown) => {
    const fits = ajv.compile({ ...schema, components: closed(document.components) });
    expect(fits(value) || fits.errors, id).toBe(true);
  };
  const seen = new Set<string>();
  const send = server.send.bind(server);
  server.send = async (method, route, body, role) => {
    const operation = operations.find(
      (one) =>
        one.method === method &&
        new RegExp(`^${one.path.replace(/{\w+}/g, "[^/]+")}(\\?|$)`).test(route),
    );
    const { operationId: id = route, responses = {}, requestBody, parameters } = operation ?? {};
    const stamped = parameters?.some((one) => one.name === "Runnel-Stamp" && one.required);
    if (stamped) expect((await send(method, route, body, role, "")).status, id).toBe(428);
    const response = await send(method, route, body, role, stamped ? undefined : "");
    const { content = {} } = responses[response.status] ?? responses.default ?? {};
    const media = response.headers.get("content-type")?.split(";")[0] ?? "";
    expect(content[media] ?? content["*/*"], `${id} gives ${media}`).toBeDefined();
    const text = await response.clone().text();
    const shape = id + text.replace(/[-\d.e]+/g, "");
    if (media === "application/json" && !seen.has(shape)) {
      seen.add(shape);
      check(id, content[media]?.schema, JSON.parse(text));
    }
    if (response.ok && body && !(body instanceof Buffer)) {
      check(id, requestBody?.content["application/json"]?.schema, body);
    }
    if (response.ok) unused.delete(id);
    return response;
  };
  const fetchAll = async (...routes: string[]) => {
    for (const route of routes) expect((await server.send("GET", route)).status, route).toBe(200);
  };
  const command = async (name: string, verb: string, fields?: object) => {
    await server.post(`/machines/${name}/${verb}`, fields);
    await server.until(name, (machine) => machine.activity === "none");
  };

  const [print, cut] = [await printJob(server), await cutJob(server)];
  const file = Buffer.from(await (await server.send("GET", `/jobs/${print}/file`)).arrayBuffer());
  expect(await server.job("import", { upload: await server.upload("b.rjob", file) })).toBe(print);
  await server.job("simulate", { job_sha256: print });
  await server.job("membranes", { printer: "sim-dlp" });
  const readings = [1, 2, 4, 8].map((time_s) => ({
    time_s,
    thickness_um: 50 + 80 * Math.log(time_s),
  }));
  const fit = await server.task("fit", { name: "mine", readings });
  await server.post("/profiles", { task: fit.id, file: "mine.toml" });
  await server.post(`/tasks/${fit.id}/cancel`);
  await fetchAll("/openapi.json", "/profiles", `/tasks/${fit.id}/files/fit.png`, `/jobs/${cut}`);
  await fetchAll(...["", "/masks/0", "/design"].map((part) => `/jobs/${print}${part}`));

  await server.call("PATCH", "/machines/sim-dlp/load", { resin_lot: "A7" });
  await command("sim-dlp", "home");
  await command("sim-dlp", "jog", { axis: "z", distance_mm: 1 });
  await command("sim-dlp", "jog/begin", { axis: "z", speed_mm_s: 0.1 });
  await command("sim-dlp", "jog/keep");
  await command("sim-dlp", "jog/end");
  await command("sim-dlp", "touch-off", { axis: "z", work_mm: 3 });
  await command("sim-dlp", "work-offset", { axis: "z", offset_mm: 0 });
  await command("sim-dlp", "test-pattern", { pattern: "grid", time_s: 0.1 });
  await server.queue(print, "sim-dlp", 2);
  for (const verb of ["hold", "release", "cancel", "retry", "move"])
    await server.post(`/queue/2/${verb}`);
  const { offer } = await server.until("sim-dlp", (machine) => machine.offer?.job.id === 1);
  await server.post("/machines/sim-dlp/confirm", { ticket: offer?.ticket });
  await server.until("sim-dlp", (machine) => machine.run?.checkpoint);
  await server.post("/machines/sim-dlp/pause");
  await server.until("sim-dlp", (machine) => machine.run?.held);
  await server.post("/machines/sim-dlp/override", { feed_override: 0.1 });
  await server.post("/machines/sim-dlp/resume");
  await server.post("/machines/sim-dlp/hold");
  await command("sim-dlp", "stop");
  await command("sim-dlp", "clear");
  await server.post("/queue/2/cancel");
  await server.begin("sim-lathe", cut, { dry_run: true });
  await server.post("/runs/1/notes", { text: "Stopped on purpose." });
  await server.post("/runs/1/measurements", { measurements: readings });
  await fetchAll("/machines/sim-dlp", "/machines/sim-lathe", "/queue", "/runs", "/runs.csv");
  await fetchAll("/measurements.csv", "/runs/1", "/runs/1/report");

  server.write(
    "task.toml",
    'format = 1\nname = "task"\n[[step]]\nname = "a"\noperator = "A."\n[[step]]\nname = "b"\nafter = "a"\noperator = "B."\n',
  );
  await server.run("batch register task task.toml");
  await registerBatch(server);
  const batch = async () => (await server.get<Batch[]>("/batches"))[0];
  await server.post("/batches/task/start", { ticket: (await batch())?.ticket });
  await expect.poll(batch).toMatchObject({ task: "A." });
  await server.post("/batches/task/confirm", { ticket: (await batch())?.ticket });
  await expect.poll(batch).toMatchObject({ task: "B." });
  await server.post("/batches/task/cancel");
  await expect.poll(batch).toMatchObject({ running: false });

  const headers = { Authorization: `Bearer ${await server.token("viewer")}` };
  const socket = new WebSocket(`${server.url.replace("http", "ws")}/api/v1/live`, { headers });
  const message = JSON.parse(String((await once(socket, "message"))[0])) as unknown;
  check(
    "watchState",
    document.paths["/live"]?.get?.responses[101]?.content["application/json"]?.schema,
    message,
  );
  socket.close();
  await server.post("/stop");

  await server.post("/users", { name: "bo", role: "viewer", password });
  await server.call("PATCH", "/users/bo", { role: "operator" });
  await server.post("/login", { name: "bo", password });
  const token = await server.post<NewToken>("/tokens", { label: "nightly", role: "viewer" });
  await fetchAll("/users", "/tokens", "/actions", "/session");
  await server.call("DELETE", `/tokens/${token.id}`);
  await server.call("DELETE", "/users/bo");
  // These need what this test has not, so only their refusals are held to the document here.
  // Other tests see them succeed.
  const refused = {
    connectMachine: ["/machines/sim-dlp/connect"],
    abandonRun: ["/machines/sim-dlp/abandon"],
    answerPrompt: ["/machines/sim-dlp/answer", { prompt_number: 1 }],
    changeOwnPassword: ["/session/password", { old_password: "x", password }],
  } as const;
  for (const [id, [route, body]] of Object.entries(refused)) {
    expect((await server.send("POST", route, body)).status, id).toBeLessThan(500);
    unused.delete(id);
  }
  await server.post("/logout");
  expect([...unused]).toEqual(["watchState"]);
});

test("a task takes every flag of its command that names no file", async ({ server }) => {
  const { operations } = await operationsOf(await server.start());
  // The first are fields of their own, and the rest name files or belong to every command.
  const others = "printer resin lathe tool post output report sheet help json db log threads".split(
    " ",
  );
  for (const [path, commands] of Object.entries({
    "/tasks/slice": ["slice"],
    "/tasks/cam": ["cam", "cam serpentine", "cam spiral", "cam circles"],
    "/tasks/membranes": ["calibrate membranes"],
  })) {
    const helps = await Promise.all(commands.map((command) => server.run(`${command} --help`)));
    const flags = [...helps.join("").matchAll(/^ {2}(?:-\w, ?)?--([\w-]+)/gm)].map(
      ([, name = ""]) => name,
    );
    const { schema } =
      operations.find((one) => one.path === path)?.requestBody?.content["application/json"] ?? {};
    const { settings } = (
      schema as { properties: { settings: { propertyNames: { enum: string[] } } } }
    ).properties;
    expect(settings.propertyNames.enum.sort(), path).toEqual(
      [...new Set(flags)].filter((flag) => !others.includes(flag)).sort(),
    );
  }
});
