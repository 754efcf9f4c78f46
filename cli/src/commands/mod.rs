//! The commands, one a file. Each has its `Args` and a `run` that takes them.

mod completions;
mod inspect;

use clap::Subcommand;

#[derive(Subcommand)]
pub enum Command {
    /// List the sensors in a recording, with their rates and losses
    Inspect(inspect::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Inspect(args) => inspect::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}

/// Wrong usage that the argument parser cannot see. It gives exit status 2.
#[derive(Debug)]
pub struct UsageError(pub String);

impl std::fmt::Display for UsageError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for UsageError {}
