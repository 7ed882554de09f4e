//! Plugins that are added, replaced and removed while the server runs.

use super::*;
use sha2::{Digest, Sha256};

fn unruly(run: &Result<Run, Status>) -> (String, String) {
    let found = run.as_ref().unwrap().plugins.iter().find(|own| own.name == "unruly").unwrap();
    (found.version.clone(), found.hash.clone())
}

fn hash(file: &Path) -> String {
    Sha256::digest(std::fs::read(file).unwrap()).iter().map(|byte| format!("{byte:02x}")).collect()
}

#[tokio::test]
async fn a_running_job_finishes_on_the_version_that_it_began_with() {
    let office = Office::open(&[]);
    let (library, plain) = (office.path("plugins/unruly.so"), spring("how = ''"));
    let (held, first) = (office.hold("gate").await, hash(&library));
    compile(&office.path("second.so"), &["-DEDITION=2"]);
    // In place, as `cp` does, which would corrupt a process that had mapped the file itself.
    std::fs::copy(office.path("second.so"), &library).unwrap();
    assert_stretch(office.run(&plain).await, 1.0);

    let listing = office.ask(&["plugins", "reload", "--json"]).json();
    assert!(
        listing
            .as_array()
            .unwrap()
            .iter()
            .any(|own| own["hash"] == hash(&library) && own["path"] == library.to_str().unwrap())
    );
    office.open_gate("gate");
    let (old, new) = (office.results(&held).await, office.run(&plain).await);
    assert_eq!([unruly(&old), unruly(&new)], [("1".to_owned(), first), ("2".to_owned(), hash(&library))]);
    assert_stretch(old, 1.0);
    assert_stretch(new, 0.5);
    // The worker that held the old version is not used again.
    assert_stretch(office.run(&plain).await, 0.5);

    std::fs::remove_file(&library).unwrap();
    office.signal("HUP");
    until(async || office.run(&plain).await.is_err()).await;
    assert_status(office.run(&plain).await, Code::InvalidArgument, "`unruly`");
    compile(&office.path("plugins/another.so"), &["-DEDITION=4"]);
    assert_eq!(office.ask(&["plugins", "reload"]).status, 0);
    assert_stretch(office.run(&plain).await, 0.25);
}

#[tokio::test]
async fn a_broken_replacement_is_refused_and_the_old_one_stays() {
    let mut office = Office::open(&[]);
    let library = office.path("plugins/unruly.so");
    let whole = std::fs::read(&library).unwrap();
    compile(&office.path("crashing.so"), &["-DCRASHES_ON_LOADING"]);
    let crashing = std::fs::read(office.path("crashing.so")).unwrap();
    for (content, reason) in
        [(&whole[..3000], "not a whole shared library"), (&crashing, "crashed while it was being loaded")]
    {
        std::fs::write(&library, content).unwrap();
        office.ask(&["plugins", "reload"]).refused(3, &["keeps its plugins", "unruly.so", reason]);
        // Even in a worker that starts afterwards.
        assert_status(office.run(&spring("how = 'crash'")).await, Code::Internal, "crashed");
        assert_stretch(office.run(&spring("how = ''")).await, 1.0);
    }
    // One that was broken from the start is skipped, and blocks no reload.
    office.restart();
    let listing = office.ask(&["plugins", "reload"]);
    assert!(listing.status == 0 && listing.stdout.contains("frame") && listing.stderr.contains("crashed while"));
    assert!(office.run(support::PORTAL).await.unwrap().diagnostics[0].message.contains("unruly.so: it crashed"));
}

#[test]
fn a_local_run_and_a_calculation_record_their_plugins() {
    let listing = support::with_arguments(&["plugins", "--json"]).json();
    let entry = |own: &serde_json::Value| serde_json::json!({ "name": own["name"], "version": own["version"], "hash": hash(own["path"].as_str().unwrap().as_ref()) });
    let expected: serde_json::Value = listing.as_array().unwrap().iter().map(entry).collect();
    for outcome in [support::run(support::PORTAL), support::calculate("sections.properties", "section = 'IPE 300'")] {
        assert_eq!(
            (&outcome.json()["plugins"], outcome.json()["version"].as_str()),
            (&expected, Some(env!("CARGO_PKG_VERSION")))
        );
    }
}

#[tokio::test]
async fn a_client_can_name_no_path() {
    let office = Office::open(&[]);
    std::fs::write(office.path("record.txt"), "0 0\n0.01 1\n0.02 0\n").unwrap();
    std::fs::write(office.path("model.toml"), support::PORTAL).unwrap();
    // The document is named as that file is, and is empty.
    assert_status(office.run("").await, Code::InvalidArgument, "");
    for file in ["record.txt".into(), office.path("record.txt")] {
        let model = format!("{}\n[records.quake]\nfile = {file:?}\nunit = 'g'\n", support::PORTAL);
        assert_status(office.run(&model).await, Code::InvalidArgument, "attach");
    }
}
