fn main() -> std::process::ExitCode {
    grammar_ls::run()
}
