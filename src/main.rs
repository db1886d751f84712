use clap::Parser;

fn main() -> std::process::ExitCode {
    gordan::CommandLine::parse().run()
}
