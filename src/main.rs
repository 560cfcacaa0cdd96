//! The `specmask` program.

fn main() -> std::process::ExitCode {
    specmask::cli::main()
}
