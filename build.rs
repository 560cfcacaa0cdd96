//! Rebuilds when an embedded data file changes, which `include_dir` cannot notice by itself.

fn main() {
    println!("cargo::rerun-if-changed=masks");
    println!("cargo::rerun-if-changed=studies");
}
