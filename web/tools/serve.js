// A plain server of static files on localhost, with no special headers: node serve.js FOLDER PORT

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/**
 * Serves a folder under a path. Port 0 takes any that is free.
 * @param {string} folder
 * @returns {Promise<{ url: string, close(): void }>}
 */
export async function serve(folder, port = 0, prefix = "/") {
  const root = resolve(folder);
  const server = createServer(async (request, response) => {
    try {
      const path = decodeURIComponent(new URL(request.url, "http://localhost").pathname);
      const file = join(root, path.slice(prefix.length), path.endsWith("/") ? "index.html" : "");
      if (!path.startsWith(prefix) || !file.startsWith(root + sep))
        throw new Error("outside the folder");
      const body = await readFile(file);
      const type = TYPES[extname(file)] ?? "application/octet-stream";
      response.writeHead(200, { "content-type": type, "content-length": body.length }).end(body);
    } catch {
      response.writeHead(404, { "content-type": "text/plain" }).end("Not found");
    }
  });
  await new Promise((listening, failed) =>
    server.on("error", failed).listen(port, "127.0.0.1", listening),
  );
  return {
    url: `http://localhost:${server.address().port}${prefix}`,
    close: () => server.close().closeAllConnections(),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  try {
    const { url } = await serve(process.argv[2], Number(process.argv[3]));
    console.log(`Open ${url} in a browser. Ctrl+C stops the server.`);
  } catch (error) {
    console.error(`error: the server cannot start (${error.message}); give another --port`);
    process.exitCode = 1;
  }
}
