// Assembles the plugin's folder under build/.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { dialIcon, keyIcon, listIcon } from "./icons.js";
import { logo } from "./logo.js";
import { manifest, UUID } from "./manifest.js";

const folder = `build/${UUID}.sdPlugin`;

function write(name, content) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

rmSync(folder, { recursive: true, force: true });
cpSync("static", folder, { recursive: true });
write("LICENSE", readFileSync("../LICENSE"));
write("manifest.json", JSON.stringify(manifest, null, 2));
write("icons/logo.png", logo(256));
write("icons/logo@2x.png", logo(512));
for (const [name, [glyph, look]] of Object.entries(JSON.parse(readFileSync("src/icons.json", "utf8")))) {
  write(`icons/key/${name}.svg`, keyIcon(glyph, look));
  write(`icons/dial/${name}.svg`, dialIcon(glyph, look));
  write(`icons/list/${name}.svg`, listIcon(glyph));
}

write("bin/package.json", JSON.stringify({ type: "module" }));
const { metafile } = await build({
  entryPoints: ["src/plugin.ts"],
  outfile: join(folder, manifest.CodePath),
  bundle: true,
  metafile: true,
  platform: "node",
  target: "node18",
  format: "esm",
  // ws is CommonJS, and requires Node's own modules.
  banner: { js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);' },
});

// Bundled packages take their licences with them.
const packages = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
);
write(
  "bin/LICENSES.txt",
  [...new Set(packages)].map((path) => `${path}\n\n${readFileSync(join(path, "LICENSE"))}`).join("\n\n"),
);
