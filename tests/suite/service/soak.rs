//! Many clients, bad models, cancellations and kills at once. `tests/soak` runs the same at full size.

#[allow(dead_code)]
#[path = "../../soak/crowd.rs"]
mod crowd;

#[tokio::test(flavor = "multi_thread")]
async fn a_crowd_loses_no_job_and_gets_no_wrong_result() {
    let tally = crowd::soak(crowd::Plan { runs: 400, clients: 8, kills: 3 }).await;
    assert!(tally.completed > 250 && tally.refused > 10 && tally.jobs > 150 && tally.kills == 3, "{tally:?}");
}
