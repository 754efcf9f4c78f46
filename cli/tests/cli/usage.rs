//! What holds for every command: exit statuses, help, and pipes.

use crate::support::{run, sinew};

#[test]
fn wrong_usage_exits_with_2() {
    run(&mut sinew()).failed(2, &["Usage"]);
    run(sinew().arg("completion")).failed(2, &["completions"]);
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(run(sinew().args(["completions", shell])).succeeded().stdout.contains("completions"));
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let outcome = run(sinew().args(["completions", "bash"]).stdout(writer)).succeeded();
    assert_eq!(outcome.stderr, "");
}
