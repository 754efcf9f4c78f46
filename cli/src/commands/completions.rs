//! `sinew completions`: a script that lets a shell complete commands and flags.

use clap::CommandFactory;

use crate::console;

#[derive(clap::Args)]
pub struct Args {
    /// The shell that will load the script
    shell: clap_complete::Shell,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Cli::command(), "sinew", &mut script);
    console::print(String::from_utf8_lossy(&script).trim_end())
}
