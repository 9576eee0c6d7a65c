//! The `tausync` command. Its code is the library's module `cli`, and `docs/command.md` its manual.

fn main() -> std::process::ExitCode {
    tausync::cli::run(std::env::args_os()).into()
}
