//! A job store of each released format opens whole.

use super::*;
use dovela_output::json_value;

#[tokio::test]
async fn a_store_of_format_1_opens_whole() {
    let (directory, frozen) = (tempfile::tempdir().unwrap(), support::root().join("tests/compatibility/v1"));
    let mut archive = zip::ZipArchive::new(std::fs::File::open(frozen.join("store.zip")).unwrap()).unwrap();
    archive.extract(directory.path()).unwrap();
    let office = Office::open_in(directory, &[]);
    let read = |name: &str| std::fs::read_to_string(office.path(name)).unwrap();
    let [jobs, results] =
        ["jobs.json", "results.json"].map(|name| serde_json::from_str::<serde_json::Value>(&read(name)).unwrap());

    let listed = office.ask(&["jobs", "list", "--json"]).json();
    let [interrupted, cancelled, failed, completed] = [0, 1, 2, 3].map(|index| jobs[index]["id"].as_str().unwrap());
    assert_eq!(listed.as_array().unwrap().len(), 4);
    (1..4).for_each(|index| assert_keeps(&listed[index], &jobs[index]));
    assert_keeps(&json_value(&office.results(completed).await.unwrap()), &results);
    assert_status(office.results(failed).await, Code::InvalidArgument, "HEB 201");
    assert_status(office.results(cancelled).await, Code::Cancelled, "cancelled");
    assert_eq!(office.ask(&["jobs", "submit", "portal.toml", "--key", "portal"]).stdout.trim(), completed);
    office.open_gate("gate");
    assert_stretch(office.results(interrupted).await, 1.0);
}

/// Later versions may add keys.
fn assert_keeps(found: &serde_json::Value, stored: &serde_json::Value) {
    match stored {
        serde_json::Value::Object(entries) => entries.iter().for_each(|(key, value)| assert_keeps(&found[key], value)),
        serde_json::Value::Array(items) if items.iter().any(|own| own.is_object()) => {
            assert_eq!(found.as_array().unwrap().len(), items.len());
            items.iter().enumerate().for_each(|(index, item)| assert_keeps(&found[index], item));
        }
        _ => assert_eq!(found, stored),
    }
}
