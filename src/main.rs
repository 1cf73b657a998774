fn main() -> std::process::ExitCode {
    raskroy::cli::main()
}
