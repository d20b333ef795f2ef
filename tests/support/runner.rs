//! Runs the built command, in the folder of sample files.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// `input` goes to standard input.
pub fn run(arguments: &str, input: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_layerplan"));
    let mut child = command
        .args(arguments.split(' '))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/samples"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A call that refuses its flags never reads its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

#[track_caller]
pub fn json_of(arguments: &str, input: &Value) -> Value {
    let run = run(&format!("{arguments} --json"), &input.to_string());
    assert_eq!(run.status, 0, "{}", run.err);
    serde_json::from_str(&run.out).unwrap()
}

#[track_caller]
pub fn assert_refused(arguments: &str, input: &str, words: &str) {
    let run = run(arguments, input);
    assert!(run.status == 2 && run.out.is_empty() && run.err.contains(words), "{arguments}: {}", run.err);
}
