//! `dovela jobs`.

use super::*;
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn a_job_prints_what_a_run_does() {
    let office = Office::open(&[]);
    let model = support::root().join("examples/shed.toml");
    let (model, flags) = (model.to_str().unwrap(), ["--code", "ec3", "--working"]);
    let id = office.ask(&[&["jobs", "submit", model], &flags[..]].concat()).stdout.trim().to_owned();
    let watched = office.ask(&["jobs", "watch", &id]);
    assert!(watched.status == 0 && watched.stdout.contains("completed"), "{watched:?}");
    for format in [&["--json"][..], &[]] {
        let local = office.ask(&[&["run", model, "--plugin-path", "plugins"], &flags[..], format].concat());
        assert!(local.status == 0 && office.ask(&[&["jobs", "results", &id], format].concat()).stdout == local.stdout);
    }
    office.ask(&["jobs", "results", &id, "--object", "nothing"]).refused(2, &["object `nothing`"]);
    office.ask(&["jobs", "results", &id, "--vtu", "out"]).refused(2, &["--mesh"]);
    let part = office.ask(&["jobs", "results", &id, "--analysis", "design", "--csv", "out"]).stdout;
    assert!(
        part.contains("FILTERED")
            && std::fs::read_to_string(office.path("out/caveats.csv")).unwrap().contains("FILTERED")
    );
    assert_eq!(office.ask(&["jobs", "results", &id, "--analysis", "design", "--json"]).json()["filtered"], true);

    std::fs::write(office.path("bad\u{1b}.toml"), "nodes = 1").unwrap();
    let bad = office.ask(&["jobs", "submit", "bad\u{1b}.toml", "--json"]).json()["id"].as_str().unwrap().to_owned();
    assert_eq!(office.ask(&["jobs", "watch", &bad]).status, 2);
    office.ask(&["jobs", "results", &bad]).refused(2, &["line 1"]);
    let page = office.ask(&["jobs", "list", "--limit", "1"]);
    assert!(
        page.stdout.contains(&bad)
            && !page.stdout.contains('\u{1b}')
            && page.stderr.contains(&format!("--before {bad}"))
    );
    assert_eq!(office.ask(&["jobs", "list", "--before", &bad, "--json"]).json()[0]["id"], id);
    assert_eq!(office.ask(&["jobs", "list", "--state", "completed", "--json"]).json()[0]["id"], id);
    assert_eq!(office.ask(&["jobs", "cancel", &bad, "--json"]).json()["state"], "failed");
    assert_eq!(office.ask(&["jobs", "delete", &id]).status, 0);
    office.ask(&["jobs", "get", &id]).refused(2, &["no job"]);
}

#[tokio::test]
async fn a_watch_outlasts_a_restart() {
    let mut office = Office::open(&[]);
    let id = office.hold("gate").await;
    let mut watch =
        office.command(&["jobs", "watch", &id, "--json"]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let lines = BufReader::new(watch.stdout.take().unwrap()).lines();
    let mut events = lines.map(|line| serde_json::from_str::<Value>(&line.unwrap()).unwrap());
    assert!(events.next().unwrap()["started"].is_object());
    office.restart();
    office.open_gate("gate");
    let mut events: Vec<_> = events.collect();
    assert!(watch.wait().unwrap().success() && events.pop().unwrap()["ended"]["state"] == "completed");
    assert!(events.is_sorted_by(|a, b| a["sequence"].as_u64() < b["sequence"].as_u64()));
    assert_eq!(
        ["restarted", "started", "completed"].map(|kind| events.iter().filter(|own| own[kind].is_object()).count()),
        [1; 3]
    );
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        let script = support::with_arguments(&["completions", shell]).stdout;
        assert!(script.contains("submit") && script.contains("time-limit"), "{shell}");
    }
}

#[tokio::test]
async fn the_results_of_a_job_that_was_stopped_say_so() {
    let office = Office::open(&["--result-limit", "100 kB"]);
    let id = office.submit(&crate::streaming::endless()).await;
    office.ended(&id).await;
    let outcome = office.ask(&["jobs", "results", &id, "--csv", "out"]);
    assert!(outcome.status == 3 && outcome.stdout.contains("INCOMPLETE RUN"), "{outcome:?}");
    assert!(std::fs::read_to_string(office.path("out/caveats.csv")).unwrap().contains("INCOMPLETE RUN"));
}
