// Access, and bad requests.
import { once } from "node:events";
import { readdirSync } from "node:fs";
import type { Token } from "../../hmi/web/api/types/access";
import { bendSvg, blockStl, cutOrder, printOrder } from "./support/designs";
import { expect, test } from "./support/fixtures";
import { head, raw, refusal, watch } from "./support/requests";
import { password, type Server } from "./support/server";

const logIn = (server: Server, fields: object) => server.send("POST", "/login", fields, null);

test("the first admin's link works once, and only hashes are kept", async ({ server }) => {
  const setup = /#setup=(\w+)/.exec((await server.start()).banner)?.[1];
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect(await refusal(logIn(server, { name: "eve", password, setup: "0" }))).toMatch(/^401/);
  expect(await refusal(logIn(server, { name: "ana", password: "short", setup }))).toMatch(
    /^400.*too short/,
  );
  const cookie =
    (await logIn(server, { name: "ana", password, setup })).headers.get("set-cookie") ?? "";
  expect(cookie).toMatch(/HttpOnly; SameSite=Strict$/);
  expect(await refusal(logIn(server, { name: "eve", password, setup }))).toMatch(
    /^409.*admin already/,
  );
  await logIn(server, { name: "ANA", password, panel: true });
  const [session, panel] = await server.get<Token[]>("/tokens");
  expect(Date.parse(session?.expires_utc ?? "") - Date.now()).toBeGreaterThan(11 * 3600e3);
  expect(panel).toMatchObject({ kind: "panel", user: "ana", expires_utc: null });
  expect(await refusal(server.send("DELETE", "/users/ana"))).toMatch(/^409.*last admin/);

  await server.end();
  const kept = Buffer.concat([server.read("runnel.db"), server.read("runnel/runnel.log")]).toString(
    "latin1",
  );
  expect(kept).toContain("$argon2id$");
  for (const secret of [password, setup, /rnl_\w+/.exec(cookie)?.[0]])
    expect(kept).not.toContain(secret);
  expect(readdirSync(server.folder).filter((name) => name.startsWith("runnel-"))).toEqual([]);
  await server.start("--port", new URL(server.url).port);
  expect(server.banner).not.toContain("#setup");
  const asAna = (route: string, body?: object) =>
    fetch(`${server.url}/api/v1${route}`, {
      method: body ? "POST" : "GET",
      headers: { Cookie: `other=1; ${cookie.split(";")[0] ?? ""}` },
      body: body && JSON.stringify(body),
    });
  expect(await (await asAna("/session")).json()).toEqual({
    name: "ana",
    role: "admin",
    kind: "session",
  });
  expect(
    (await asAna("/session/password", { old_password: password, password: "another one" })).status,
  ).toBe(200);
  expect((await asAna("/session")).status).toBe(401);
  expect((await logIn(server, { name: "ana", password: "another one" })).status).toBe(200);
});

test("attempts to sign in are limited, and a revoked token loses its socket", async ({
  server,
}) => {
  await server.start();
  await server.run("users add ana --role operator", `${password}\r\n`);
  expect((await logIn(server, { name: "ana", password })).status).toBe(200);
  const answers = await Promise.all(
    [1, 2, 3, 4, 5, 6, 7].map((guess) =>
      logIn(server, { name: "Ana", password: `guess ${guess}` }),
    ),
  );
  expect(answers.map((answer) => answer.status).sort()).toEqual([
    401, 401, 401, 401, 401, 429, 429,
  ]);
  expect(await refusal(logIn(server, { name: "ana", password }))).toMatch(
    /^429.*Try again in \d+ s/,
  );

  const socket = watch(server, { Authorization: `Bearer ${await server.token("viewer")}` });
  await once(socket, "message");
  const closed = once(socket, "close");
  await server.run("users revoke 2");
  await closed;
  expect((await server.send("GET", "/state", undefined, "viewer")).status).toBe(401);
});

test("another Host or Origin is refused, on the WebSocket too", async ({ server }) => {
  await server.start("--host", "shop.test");
  const ask = async (more: string) =>
    raw(server, `${await head(server, "POST /api/v1/machines/sim-dlp/jog/end", more)}\r\n`);
  for (const host of ["other.test", "localhost.other.test", "127.0.0.1.other.test:80"]) {
    expect(await ask(`Host: ${host}\r\n`)).toMatch(/^403.*does not answer to/);
  }
  for (const origin of ["http://other.test", "null", "http://localhost:1", ""]) {
    expect(await ask(`Host: localhost:2\r\nOrigin: ${origin}\r\n`)).toMatch(/^403.*another site/);
  }
  expect(await ask("")).toMatch(/^400.*Host/);
  expect(await ask("Host: Shop.test\r\nOrigin: https://shop.test\r\n")).toBe("200 ");
  expect(await raw(server, "GET / HTTP/1.1\r\nHost: other.test\r\n\r\n")).toMatch(/^403/);
  expect(await raw(server, "GET /api/v1/state HTTP/1.1\r\nHost: other.test\r\n\r\n")).toMatch(
    /^401/,
  );

  const Authorization = `Bearer ${await server.token("viewer")}`;
  const failure = async (headers: Record<string, string>) =>
    String((await once(watch(server, headers), "error"))[0]);
  expect(await failure({})).toContain("401");
  expect(await failure({ Authorization, Origin: "http://other.test" })).toContain("403");
  expect(await failure({ Authorization, Host: "other.test" })).toContain("403");

  const socket = watch(server, { Authorization, Origin: server.url });
  const statuses: number[] = [];
  socket.on("message", (bytes: Buffer) => {
    const { status } = JSON.parse(bytes.toString()) as { status?: number };
    if (status) statuses.push(status);
  });
  await once(socket, "open");
  for (const route of ["machines/sim-dlp/jog/keep", "logout", "nothing"])
    socket.send(JSON.stringify({ post: `/api/v1/${route}` }));
  socket.send("[");
  socket.send('{"post": "/api/v1/stop"}');
  await expect.poll(() => statuses).toEqual([403, 400, 404, 400, 200]);
  socket.close();
});

test("malformed and oversized requests get a cause and a remedy", async ({ server }) => {
  await server.start();
  const jog = await head(server, "POST /api/v1/machines/sim-dlp/jog");
  const stamped = async (body: string) =>
    `${jog}Runnel-Stamp: ${await server.stamp()}\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
  const bodies = {
    "{": /^400 the body: /,
    "[]": /^400 the body: it is not a JSON object/,
    ["[".repeat(50_000)]: /^400 the body: it nests/,
    '{"axis": "z"}': /^400 distance_mm: it is missing/,
    '{"axis": "q", "distance_mm": 1}': /^400 axis: .* one of x, y, z/,
    '{"axis": "z", "distance_mm": "1"}': /^400 distance_mm: .* a number/,
    '{"axis": "z", "distance_mm": 1e999}': /^400 the body: /,
    '{"axis": "z", "distanse": 1}': /^400 .* no field "distanse"/,
    '{"axis": "z", "distance_mm": 1000}': /^422 .*travel/,
    '{"axis": "z", "distance_deg": 1}': /^400 distance_deg: Z moves in mm/,
    ['{"axis": "z"}'.padEnd(100_000)]: /^400 distance_mm: it is missing/,
    ["x".repeat(100_001)]: /^413 .* at most 100000 bytes/,
  };
  for (const [body, expected] of Object.entries(bodies)) {
    expect(await raw(server, await stamped(body))).toMatch(expected);
  }
  const chunk = `10000\r\n${"x".repeat(0x10000)}\r\n`;
  expect(
    await raw(server, `${jog}Transfer-Encoding: chunked\r\n\r\n${chunk}${chunk}0\r\n\r\n`),
  ).toMatch(/^413/);
  expect(await raw(server, `${jog}Content-Length: 9\r\n\r\n{`)).toMatch(/^400/);
  expect(await raw(server, `${jog}Content-Length: -1\r\n\r\n`)).toMatch(/^400/);
  expect(await raw(server, `${jog}X: ${"x".repeat(20_000)}\r\n\r\n`)).toMatch(/^431/);
  expect(await raw(server, "\x16\x03\x01 hello\r\n\r\n")).toMatch(/^400.*reverse proxy/);
  expect(await refusal(logIn(server, { name: "a", password: "x".repeat(8192) }))).toMatch(
    /^413.* 8192 bytes/,
  );
  const huge = "Content-Length: 500000001\r\n\r\n";
  expect(await raw(server, (await head(server, "POST /api/v1/uploads?name=a.stl")) + huge)).toMatch(
    /^413/,
  );
  expect(await raw(server, `POST /api/v1/uploads HTTP/1.1\r\nHost: localhost\r\n${huge}`)).toMatch(
    /^401/,
  );
  for (const route of [
    "/runs/x",
    "/runs/99",
    "/machines/%ff%00",
    "/tasks/0",
    "/jobs/0",
    "/jobs/%ff/file",
  ]) {
    expect(await refusal(server.send("GET", route))).toMatch(/^404 ./);
  }
  expect(await refusal(server.send("GET", "/runs?limit=0"))).toMatch(/^400 limit/);
  expect((await server.machine("sim-dlp")).position.z_mm).toBe(10);
});

test("no request names a file of the server's", async ({ server }) => {
  await server.start();
  const own = server.write("own.toml", "not for clients");
  const upload = await server.upload("block.stl", blockStl());
  const drawing = await server.upload("bend.svg", bendSvg);
  const post = (route: string, body: object) => refusal(server.send("POST", route, body));
  for (const name of ["../a.stl", "/a.stl", "..", "a\\b.stl", "a\n.stl"]) {
    expect(await post(`/uploads?name=${encodeURIComponent(name)}`, Buffer.from("x"))).toMatch(
      /^400.*cannot name a file/,
    );
  }
  expect(await post("/tasks/slice", { ...printOrder, upload, resin: own })).toMatch(
    /^400 no resin is called/,
  );
  expect(await post("/tasks/slice", { ...printOrder, upload: own })).toMatch(/^404/);
  for (const settings of [
    { report: own },
    { output: own },
    { db: own },
    { log: own },
    { layer: "" },
  ]) {
    expect(await post("/tasks/slice", { ...printOrder, upload, settings })).toMatch(
      /^400 settings: /,
    );
  }
  for (const settings of [
    { "face-tool": own },
    { layer: `a=5@${own}` },
    { layer: `[a=5@${own},b=1]` },
  ]) {
    expect(await post("/tasks/cam", { ...cutOrder, upload: drawing, settings })).toMatch(
      /^400 (no tool is|settings)/,
    );
  }
  const dashed = await server.task("slice", {
    ...printOrder,
    upload: await server.upload("--log=x.stl", blockStl()),
  });
  expect(dashed.state).toBe("done");
  expect(await refusal(server.send("GET", `/tasks/${dashed.id}/files/..%2F..%2Fown.toml`))).toMatch(
    /^404/,
  );
  expect(await post("/queue", { job_sha256: dashed.job_sha256, machines: [own] })).toMatch(/^404/);
  expect(await post("/queue", { job_sha256: dashed.job_sha256, machines: [] })).toMatch(/^400/);
  expect(await post(`/batches/${encodeURIComponent(own)}/start`, { ticket: "" })).toMatch(
    /^404 no batch is registered/,
  );
  expect(server.read("own.toml").toString()).toBe("not for clients");
});

test("a port that is taken and a machine that is not there are refused", async ({ server }) => {
  const port = new URL((await server.start()).url).port;
  const fails = async (...flags: string[]) => {
    const { status, err } = await server.launch(["serve", ...flags]).finished;
    return `${status ?? ""} ${err}`;
  };
  expect(await fails("--port", port)).toMatch(/^1 error: cannot listen .* --port/);
  expect(await fails("--port", "0", "--machine", "sim-dpl")).toMatch(
    /^1 error: .*nearest is sim-dlp/,
  );
  expect(await fails("--listen", "here")).toMatch(/^2 error: --listen/);
});
