//! The build script. It links GCC's unwinder into the program, since loading it takes 6% of a short run.

use std::env::var;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=src/linking.rs");
    // Only the host's own linker can be asked where it keeps the unwinder.
    let is_native = var("TARGET")
        .is_ok_and(|target| target.ends_with("-linux-gnu") && var("HOST") == Ok(target));
    let has_it_already =
        var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|features| features.contains("crt-static"));
    if is_native
        && !has_it_already
        && let Some(archive) = unwinder()
    {
        for argument in ["-Wl,--whole-archive", &archive, "-Wl,--no-whole-archive"] {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
}

fn unwinder() -> Option<String> {
    let linker = var("RUSTC_LINKER").unwrap_or_else(|_| "cc".to_owned());
    let answer = Command::new(linker)
        .arg("-print-file-name=libgcc_eh.a")
        .output()
        .ok()?;
    let path = String::from_utf8(answer.stdout).ok()?.trim().to_owned();
    Path::new(&path).is_file().then_some(path)
}
