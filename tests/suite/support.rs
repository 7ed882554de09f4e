//! Runs the binary.

use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};

pub const PORTAL: &str = include_str!("../../examples/portal.toml");

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().to_owned()
}

/// The program, in the repository's root and free of the caller's settings.
pub fn dovela() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dovela"));
    command.current_dir(root());
    std::env::vars().filter(|(name, _)| name.starts_with("DOVELA_")).for_each(|(name, _)| _ = command.env_remove(name));
    command
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let outcome =
            Self { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) };
        assert!(!outcome.stderr.contains("panicked"), "{}", outcome.stderr);
        outcome
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 0, "{}", self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// Asserts a refusal with this status that says all these things.
    #[track_caller]
    pub fn refused(&self, status: i32, words: &[&str]) {
        assert_eq!((self.status, self.stdout.as_str()), (status, ""), "{}", self.stderr);
        words.iter().for_each(|word| assert!(self.stderr.contains(word), "no {word:?} in:\n{}", self.stderr));
    }
}

pub fn with_arguments(arguments: &[&str]) -> Outcome {
    Outcome::of(dovela().args(arguments))
}

/// Saves a file under a name, and runs the program beside it.
pub fn with_file(name: &str, content: impl AsRef<[u8]>, arguments: &[&str]) -> Outcome {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join(name), content).unwrap();
    Outcome::of(dovela().current_dir(directory.path()).args(arguments))
}

pub fn run(model: &str) -> Outcome {
    with_file("model.toml", model, &["run", "model.toml", "--json"])
}

pub fn run_json(model: &Value) -> Outcome {
    with_file("model.json", model.to_string(), &["run", "model.json", "--json"])
}

/// The entries of a TOML inline table.
pub fn table(entries: &str) -> Value {
    toml::from_str::<Value>(&format!("input = {{ {entries} }}")).unwrap()["input"].take()
}

pub fn calculate(name: &str, entries: &str) -> Outcome {
    with_file("in.json", table(entries).to_string(), &["calc", name, "--input", "in.json", "--json"])
}

/// A number that a calculation returns.
#[track_caller]
pub fn calculated(name: &str, entries: &str, output: &str) -> f64 {
    calculate(name, entries).json()["values"][output].as_f64().unwrap()
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, share: f64) {
    assert!((actual - expected).abs() <= share * expected.abs(), "{actual} is not within {share:e} of {expected}");
}

/// The example portal with one piece of text replaced.
#[track_caller]
pub fn portal_with(old: &str, new: &str) -> String {
    assert!(PORTAL.contains(old), "the portal has no {old:?}");
    PORTAL.replacen(old, new, 1)
}

#[track_caller]
pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().expect("a list").iter().map(|number| number.as_f64().expect("a number")).collect()
}

#[track_caller]
pub fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64, what: &str) {
    assert_eq!(actual.len(), expected.len(), "{what}");
    let worst = actual.iter().zip(expected).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(worst <= tolerance, "{what}: off by {worst:e}, allowed {tolerance:e}\n{actual:?}\n{expected:?}");
}

pub fn greatest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

/// True if generated files are to be written afresh, not compared.
pub fn updating() -> bool {
    std::env::var_os("UPDATE_GENERATED").is_some()
}

#[track_caller]
pub fn assert_generated(path: &str, content: &str) {
    if updating() {
        std::fs::write(root().join(path), content).unwrap();
    }
    let saved = std::fs::read_to_string(root().join(path)).unwrap_or_default();
    assert!(saved == content, "{path} is out of date; run `UPDATE_GENERATED=1 cargo test --workspace`");
}

/// A real server on a free loopback port, killed when dropped.
pub struct Server {
    pub process: Child,
    pub url: String,
    log: Arc<Mutex<String>>,
}

impl Server {
    pub fn start() -> Self {
        Self::of(dovela().args(["serve", "--listen", "127.0.0.1:0"]))
    }

    pub fn of(command: &mut Command) -> Self {
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        let log = Arc::new(Mutex::new(String::new()));
        let mut lines = lines.inspect({
            let log = Arc::clone(&log);
            move |line| log.lock().unwrap().extend([line, "\n"])
        });
        let address = lines.find_map(|line| Some(line.split_once("listening on ")?.1.split('"').next()?.to_owned()));
        let url = format!("http://{}", address.unwrap_or_else(|| panic!("{}", log.lock().unwrap())));
        std::thread::spawn(move || lines.count());
        Self { process, url, log }
    }

    /// What it has written to standard error so far.
    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    pub async fn channel(&self) -> tonic::transport::Channel {
        tonic::transport::Endpoint::from_shared(self.url.clone()).unwrap().connect().await.unwrap()
    }

    /// The ids of its workers.
    #[cfg(target_os = "linux")]
    pub fn workers(&self) -> Vec<u32> {
        let ids =
            std::fs::read_dir("/proc").unwrap().flatten().filter_map(|own| own.file_name().to_str()?.parse().ok());
        ids.filter(|&id| process_field(id, 4) == Some(self.process.id().into())).collect()
    }

    /// A field of proc(5), summed over it and its workers.
    #[cfg(target_os = "linux")]
    pub fn total(&self, field: usize) -> u64 {
        self.workers().into_iter().chain([self.process.id()]).filter_map(|id| process_field(id, field)).sum()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// As proc(5) numbers them; `None` once the process has ended.
#[cfg(target_os = "linux")]
pub fn process_field(process: u32, number: usize) -> Option<u64> {
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    Some(stat.rsplit_once(") ")?.1).filter(|rest| !rest.starts_with('Z'))?.split(' ').nth(number - 3)?.parse().ok()
}

/// A straight cantilever of so many members, 10 m long, with 1 kN down at its tip `n{count}`.
pub fn cantilever(count: usize) -> Value {
    let node = |i: usize| (format!("n{i}"), serde_json::json!([10.0 * i as f64 / count as f64, 0, 0]));
    let member = |i: usize| {
        (
            format!("m{i}"),
            serde_json::json!({ "nodes": [format!("n{i}"), format!("n{}", i + 1)], "section": "s", "material": "S275" }),
        )
    };
    serde_json::json!({
        "sections": { "s": { "type": "rectangle", "h": 0.3, "b": 0.1 } },
        "nodes": (0..=count).map(node).collect::<Value>(),
        "members": (0..count).map(member).collect::<Value>(),
        "supports": { "n0": "fixed" },
        "load_cases": { "L": { "nodal": [{ "node": format!("n{count}"), "fz": -1000 }] } },
    })
}
