//! Kills, full disks and drains.

use super::*;
use crate::support::PORTAL;
use dovela_output::json_value;
use dovela_proto::v1::watch_job_response::Event;
use rustix::process::{Pid, Resource, Rlimit, prlimit};

#[tokio::test]
async fn acknowledged_jobs_survive_a_kill() {
    let mut office = Office::open(&["--workers", "1"]);
    let done = office.submit(PORTAL).await;
    let before = json_value(&office.results(&done).await.unwrap());
    let (held, workers) = (office.hold("gate").await, office.server.workers());
    let (seen, fresh) = (office.get(&held).await.unwrap().event_count, office.submit(&spring("gate = 'gate'")).await);
    office.restart();
    until(async || workers.iter().all(|&id| support::process_field(id, 4).is_none())).await;
    office.open_gate("gate");
    assert_eq!(json_value(&office.results(&done).await.unwrap()), before);
    assert_stretch(office.results(&fresh).await, 1.0);
    assert_stretch(office.results(&held).await, 1.0);

    let (mut events, mut later) = (office.watch(&held, seen + 1).await, Vec::new());
    while let Some(response) = events.message().await.unwrap() {
        assert!([0, seen + 1 + later.len() as u64].contains(&response.sequence));
        later.extend(response.event);
    }
    assert_eq!(later.iter().filter(|own| matches!(own, Event::Restarted(_))).count(), 1);
    assert!(matches!(later.last(), Some(Event::Ended(job)) if job.attempts == 2));
}

#[tokio::test]
async fn a_job_is_started_a_bounded_number_of_times() {
    let mut office = Office::open(&["--attempts", "3"]);
    let id = office.hold("never").await;
    office.restart();
    until(async || office.get(&id).await.unwrap().attempts == 2).await;
    office.server.workers().into_iter().for_each(|worker| signal(worker, "KILL"));
    until(async || office.get(&id).await.unwrap().attempts == 3).await;
    office.restart();
    assert_status(office.results(&id).await, Code::Aborted, "3 times");
}

/// A limit on the size of files stands for the disk, since it needs no privilege.
#[tokio::test]
async fn a_full_disk_loses_nothing_acknowledged() {
    let mut office = Office::open(&[]);
    let limit = |office: &Office, current| {
        let server = Pid::from_raw(office.server.process.id() as i32);
        prlimit(server, Resource::Fsize, Rlimit { current, maximum: None }).unwrap();
    };
    let mut ids = vec![office.submit(&spring("how = ''")).await];
    let long = "[analyses.static]\ntype = 'linear'\nintervals = 1000\n";
    let mut large = support::cantilever(100);
    large["nodes"]["A"] = serde_json::json!([0, 1, 0]);
    large["nodes"]["B"] = serde_json::json!([1, 1, 0]);
    large["members"]["m"] =
        support::table("nodes = ['A', 'B'], section = 's', material = 'S275', type = 'unruly', gate = 'gate'");
    (large["supports"]["A"], large["supports"]["B"]) = ("pinned".into(), "pinned".into());
    let large = toml::to_string(&large).unwrap() + long;
    let held = office.submit(&large).await;

    limit(&office, Some(office.path("data/jobs.redb").metadata().unwrap().len().max(5 << 20)));
    let padded = format!("# {}\n{}", "x".repeat(200 << 10), spring("how = ''"));
    let refusal = loop {
        match office.try_submit(&padded, "").await {
            Ok(job) if ids.len() < 100 => ids.push(job.id),
            outcome => break outcome,
        }
    };
    assert_status(refusal, Code::ResourceExhausted, "full");
    office.open_gate("gate");
    until(async || office.server.log().lines().any(|line| line.contains(&held) && line.contains("full"))).await;
    assert!(office.get(&held).await.unwrap().end_time.is_none());
    assert_stretch(office.results(&ids[0]).await, 1.0);
    assert_stretch(office.run(&spring("how = ''")).await, 1.0);

    let doomed = ids.remove(0);
    office.jobs().await.delete_job(DeleteJobRequest { id: doomed }).await.unwrap();

    limit(&office, None);
    assert!(json_value(&office.results(&held).await.unwrap()) == json_value(&office.run(&large).await.unwrap()));
    office.restart();
    for id in &ids {
        assert_stretch(office.results(id).await, 1.0);
    }
}

#[tokio::test]
async fn sigterm_lets_running_work_end_and_keeps_what_waits() {
    let mut office = Office::open(&["--workers", "2", "--drain-time", "1 h"]);
    let (held, mut call) = (office.hold("gate").await, office.start(&spring("gate = 'gate'")).await.unwrap());
    call.message().await.unwrap();
    let waiting = office.submit(&format!("# {}\n{}", "x".repeat(2 << 20), spring("how = ''"))).await;
    office.signal("TERM");
    let mut health = tonic_health::pb::health_client::HealthClient::new(office.server.channel().await);
    until(async || {
        health.check(tonic_health::pb::HealthCheckRequest::default()).await.unwrap().into_inner().status == 2
    })
    .await;
    assert_status(office.run(PORTAL).await, Code::Unavailable, "stopping");
    assert_status(office.try_submit(PORTAL, "").await, Code::Unavailable, "stopping");
    office.open_gate("gate");
    assert_stretch(gather(call, |own| own).await, 1.0);
    until(async || office.server.process.try_wait().unwrap().is_some()).await;
    assert!(office.server.process.wait().unwrap().success());
    assert!(!office.server.log().lines().any(|line| line.contains(&waiting) && line.contains("ended")));

    std::fs::remove_file(office.path("gate")).unwrap();
    office.restart();
    assert_eq!(office.get(&held).await.unwrap().state(), JobState::Completed);
    assert_stretch(office.results(&waiting).await, 1.0);
}

#[tokio::test]
async fn work_that_outlasts_the_drain_is_put_off_at_no_cost() {
    let mut office = Office::open(&["--drain-time", "100 ms", "--attempts", "1"]);
    let (held, call) = (office.hold("gate").await, office.start(&spring("gate = 'gate'")).await.unwrap());
    office.signal("TERM");
    assert_status(gather(call, |own| own).await, Code::Unavailable, "stopping");
    until(async || office.server.process.try_wait().unwrap().is_some()).await;
    office.open_gate("gate");
    office.restart();
    assert_stretch(office.results(&held).await, 1.0);
}

#[test]
fn a_store_that_is_in_use_or_damaged_is_refused_and_left_alone() {
    let mut office = Office::open(&[]);
    let second = |office: &Office| Outcome::of(&mut serve(office.directory.path(), "127.0.0.1:0", &[]));
    second(&office).refused(2, &["another server"]);
    office.server.process.kill().unwrap();
    office.server.process.wait().unwrap();
    for content in ["not a store".repeat(1000), String::new()] {
        std::fs::write(office.path("data/jobs.redb"), &content).unwrap();
        second(&office).refused(2, &["cannot open the job store"]);
        assert_eq!(std::fs::read_to_string(office.path("data/jobs.redb")).unwrap(), content);
    }
}

#[tokio::test]
async fn a_changed_bit_is_not_served_as_a_result() {
    let mut office = Office::open(&[]);
    let [spoilt, sound] =
        [office.submit(&spring("how = ''").replace("1e3", "1234.5")).await, office.submit(&spring("how = ''")).await];
    let stretch = office.results(&spoilt).await.unwrap().analyses[0].cases[0].displacements[1].values[0].to_le_bytes();
    office.ended(&sound).await;
    // After a kill redb would check the file itself.
    office.signal("TERM");
    until(async || office.server.process.try_wait().unwrap().is_some()).await;
    let mut file = std::fs::read(office.path("data/jobs.redb")).unwrap();
    for start in 0..file.len() - 8 {
        if file[start..start + 8] == stretch {
            file[start + 6] ^= 16;
        }
    }
    std::fs::write(office.path("data/jobs.redb"), file).unwrap();
    office.restart();
    assert_status(office.results(&spoilt).await, Code::DataLoss, "damaged");
    assert_stretch(office.results(&sound).await, 1.0);
}

#[tokio::test]
async fn a_job_waits_while_no_worker_will_start() {
    let office = Office::open(&["--attempts", "1"]);
    assert_status(office.run(&spring("how = 'crash'")).await, Code::Internal, "crashed");
    office.open_gate("refuse-to-load");
    let id = office.submit(&spring("how = ''")).await;
    until(async || {
        office.server.log().lines().filter(|line| line.contains(&id) && line.contains("no worker")).count() > 1
    })
    .await;
    assert_status(office.run(PORTAL).await, Code::Unavailable, "no worker would start");
    std::fs::remove_file(office.path("refuse-to-load")).unwrap();
    assert_stretch(office.results(&id).await, 1.0);
}
