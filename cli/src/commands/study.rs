//! `sinew study`: the comparison of six filters from the paper that Sinew's filter follows.

use std::path::PathBuf;

use anyhow::Context;
use serde_json::{Value, json};
use sinew_study::{CovarianceRule, Experiment, Rmse, Score};

use crate::console::{self, Progress};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Subject {
    /// A UR5e robot that picks and places
    Ur5e,
    /// A leg in forward lunges
    Leg,
}

#[derive(clap::Args)]
pub struct Args {
    /// What to simulate
    #[arg(value_enum)]
    subject: Subject,
    /// How many random initial states each filter starts from
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    runs: u32,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Draw the errors over time, as SVG files in this folder
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    if let Some(folder) = &args.figures {
        std::fs::create_dir_all(folder).with_context(|| {
            format!("cannot make the folder {}; choose another with --figures", folder.display())
        })?;
    }
    let experiment = match args.subject {
        Subject::Ur5e => Experiment::ur5e(),
        Subject::Leg => Experiment::leg(),
    };
    let progress = Progress::start();
    let outcome = experiment.run(args.runs, CovarianceRule::default(), &mut |fraction| {
        let _ = progress.show("Filtering", fraction);
    });
    drop(progress);

    // Neither the table nor the figures are lost when the other cannot be written.
    let printed = if args.json {
        console::print_json(&json!({
            "study": experiment.name(),
            "simulated": true,
            "runs": args.runs,
            "duration_s": experiment.duration_s(),
            "filters": outcome.scores.iter().map(filter_json).collect::<Vec<_>>(),
        }))
    } else {
        console::print(&outcome)
    };
    if let Some(folder) = &args.figures {
        for figure in outcome.figures() {
            let path = folder.join(figure.file_name);
            std::fs::write(&path, figure.svg).with_context(|| {
                format!("cannot write {}; choose another folder with --figures", path.display())
            })?;
            console::message(format_args!("Wrote {}", path.display()));
        }
    }
    printed
}

fn filter_json(score: &Score) -> Value {
    let mut filter = rmse_json(score.rmse);
    filter["name"] = score.method.kind.name().into();
    filter["representation"] = score.method.representation.name().into();
    filter["paper"] = score.published.map(rmse_json).into();
    filter
}

fn rmse_json(rmse: Rmse) -> Value {
    json!({
        "rotation_rmse_rad": rmse.rotation_rad,
        "velocity_rmse_m_s": rmse.velocity_m_s,
        "position_rmse_m": rmse.position_m,
    })
}
