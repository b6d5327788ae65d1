// Past each limit on clients, the server says so and still takes a stop.
import { once } from "node:events";
import { cutJob, printJob } from "./support/designs";
import { expect, test } from "./support/fixtures";
import { head, raw, refusal, socketTo, watch } from "./support/requests";

test("slow and dead clients hold nobody up, and the server's end stops its machines", async ({
  server,
}) => {
  await server.start("--speed", "0.1");
  const job = await cutJob(server);
  await server.begin("sim-lathe", job);
  await server.begin("sim-dlp", await printJob(server));
  const upload = `${await head(server, "POST /api/v1/uploads?name=a.stl")}Content-Length: 1000\r\n\r\nx`;
  const downloads = "GET /main.js HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(200);
  const stuck = [upload, downloads, ...Array<string>(550).fill("GET / HT")].map((bytes) => {
    const socket = socketTo(server).pause();
    socket.write(bytes);
    return socket;
  });
  await Promise.all(stuck.map((socket) => once(socket, "connect")));
  const headers = { Authorization: `Bearer ${await server.token("viewer")}` };
  const [deaf, awake] = [watch(server, headers), watch(server, headers)];
  await once(deaf, "open");
  deaf.pause();
  for (let state = 0; state < 10; state++) await once(awake, "message");
  expect(
    await raw(server, `${await head(server, "POST /api/v1/machines/sim-lathe/stop")}\r\n`),
  ).toBe("200 ");
  expect(await server.end()).toBe(0);
  expect(JSON.parse(await server.run("runs --json"))).toMatchObject([
    { state: "aborted", cause: expect.stringContaining("admin-script") },
    { state: "aborted", cause: expect.stringContaining("runnel serve") },
  ]);
  deaf.terminate();
  for (const socket of stuck) socket.destroy();
});

test("200 screens may watch, and no more", async ({ server }) => {
  const headers = { Authorization: `Bearer ${await (await server.start()).token("viewer")}` };
  const sockets = Array.from({ length: 200 }, () => watch(server, headers));
  await Promise.all(sockets.map((socket) => once(socket, "message")));
  expect(String((await once(watch(server, headers), "error"))[0])).toContain("429");
  await server.post("/stop");
  const [first] = sockets;
  first?.send("x".repeat(4097));
  await expect
    .poll(() => sockets.filter((socket) => socket.readyState === socket.OPEN).length)
    .toBe(199);
  await once(watch(server, headers), "message");
});

test("uploads take 1 GB at once, and 500 of them keep no stop out", async ({ server }) => {
  await server.start();
  const begin = async (bytes: number) => {
    const socket = socketTo(server);
    const line = await head(server, "POST /api/v1/uploads?name=a.stl");
    socket.write(`${line}Expect: 100-continue\r\nContent-Length: ${bytes}\r\n\r\n`);
    expect(String((await once(socket, "data"))[0])).toContain("100 Continue");
    return socket;
  };
  const small = () => refusal(server.send("POST", "/uploads?name=b.stl", Buffer.from("x")));
  const large = [await begin(500e6), await begin(500e6)];
  expect(await small()).toMatch(/^429 too much is being uploaded/);
  for (const socket of large) socket.destroy();
  await expect.poll(small).toBe("200 ");

  for (let upload = 0; upload < 500; upload++) await begin(1000);
  expect(await raw(server, `${await head(server, "POST /api/v1/stop")}\r\n`)).toBe("200 ");
});

test("while the database is locked, 400 requests wait and a stop does not", async ({ server }) => {
  await server.start();
  await server.token("admin");
  await server.get("/state");
  const lock = await server.sql("BEGIN IMMEDIATE");
  const cancel = () => refusal(server.send("POST", "/queue/1/cancel", undefined, "admin", ""));
  const answers = Array.from({ length: 420 }, cancel);
  expect(await Promise.race(answers)).toMatch(/^429 too many requests are waiting/);
  await server.post("/stop");
  expect((await server.machine("sim-dlp")).state).toBe("fault");
  lock.stdin.end();
  const served = (await Promise.all(answers)).filter((answer) => answer.startsWith("404"));
  expect(served.length).toBeGreaterThanOrEqual(400);
});
