fn main() -> std::process::ExitCode {
    myrmex::main()
}
