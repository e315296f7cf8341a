//! The `isp` binary.

fn main() -> std::process::ExitCode {
    isp::main()
}
