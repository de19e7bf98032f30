// Bundles the console into static/ of the folder given, by default the console service's own.
import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { build } from "esbuild";

const here = import.meta.dirname;
const outdir = join(resolve(process.argv[2] ?? join(here, "../crossdock/console")), "static");

const { metafile, outputFiles } = await build({
  absWorkingDir: here,
  entryPoints: ["src/main.tsx", "src/style.css", "src/icon.svg"],
  entryNames: "[name]-[hash]",
  loader: { ".woff2": "file", ".svg": "copy" },
  target: ["chrome105", "firefox110", "safari16"],
  format: "esm",
  bundle: true,
  splitting: true,
  minify: true,
  metafile: true,
  write: false,
  outdir,
});

const built = (name) => basename(Object.keys(metafile.outputs).find((path) => basename(path).startsWith(`${name}-`)));
const page = await readFile(join(here, "src/index.html"), "utf8");

await rm(outdir, { recursive: true, force: true });
await mkdir(outdir, { recursive: true });
await Promise.all(outputFiles.map((file) => writeFile(file.path, file.contents)));
await writeFile(
  join(outdir, "index.html"),
  page.replace(/\/static\/([\w-]+)\.\w+/g, (_, name) => `/static/${built(name)}`),
);
