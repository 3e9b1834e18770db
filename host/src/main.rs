fn main() -> std::process::ExitCode {
    myrmex::cli::main()
}
