import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { documented } from "../manual.js";
import { read, root, scratch, shell } from "../support.js";

const version = /^version = "(.*)"/m.exec(read("Cargo.toml"))[1];
const target = join(root, "target/packages");
// Both installs share their dependencies' builds, and nothing is optimised.
const cheaply = {
  CARGO_TARGET_DIR: target,
  CARGO_PROFILE_RELEASE_OPT_LEVEL: "0",
  CARGO_PROFILE_RELEASE_LTO: "off",
  CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS: "false",
};

function installsAndPlans(command, source) {
  const home = scratch();
  shell(command, source, { ...cheaply, CARGO_INSTALL_ROOT: home });
  const result = shell('bin/layerplan plan - --json <<<"$TEXT"', home, {
    TEXT: read("tests/shipped/desk/scenario.json"),
  });
  assert.deepEqual(JSON.parse(result), JSON.parse(shell("layerplan plan tests/shipped/desk/scenario.json --json")));
}

test("the packaged crate is small, and installs a command that plans", () => {
  shell(documented("cargo package --allow-dirty --no-verify"), root, cheaply);
  const [crate, folder] = [join(target, `package/layerplan-${version}.crate`), scratch()];
  assert.ok(statSync(crate).size < 500_000);
  shell('tar -xzf "$CRATE" --strip-components 1', folder, { CRATE: crate });
  installsAndPlans(documented("cargo install --locked --path ."), folder);
});

test("a git URL installs a command that plans", () => {
  // A repository of the files as they are now, committed or not.
  const clone = scratch();
  const commit = "git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false commit -qm test";
  shell(`git init -q && git --work-tree="$ROOT" add --all && ${commit}`, clone, { ROOT: root });
  installsAndPlans(documented('cargo install --locked --git "file://$PWD" layerplan'), clone);
});
