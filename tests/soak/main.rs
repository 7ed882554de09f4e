//! The server's latency, throughput and memory, and the soak at full size. It needs Linux.

mod crowd;
#[allow(dead_code)]
#[path = "../suite/support.rs"]
mod support;

use crowd::{Followed, Plan, Tally};
use std::time::Instant;

const RUNS: usize = 10_000;
const CLIENTS: usize = 32;
const KILLS: usize = 20;
/// The store's cache fills within the first runs. From half way, memory may grow by this much.
const LEVEL: f64 = 1.15;

#[tokio::main]
async fn main() {
    let data = tempfile::tempdir().unwrap();
    let server = crowd::serve(data.path());
    let channel = server.channel().await;
    latency("Run", async |number| {
        let (run, code) = crowd::call(channel.clone(), number).await.unwrap();
        crowd::check(number, &run, code);
    })
    .await;
    latency("job, from submission to its last event", async |number| {
        assert!(crowd::follow(channel.clone(), number, &mut Followed::default()).await.unwrap().error.is_none());
    })
    .await;
    drop(server);

    // A server that is killed often never has time to leak, so memory is judged on one that is not.
    for kills in [KILLS, 0] {
        let tally = crowd::soak(Plan { runs: RUNS, clients: CLIENTS, kills }).await;
        let Tally { completed, refused, cancelled, jobs, restarted, kills, seconds, ref memory } = tally;
        println!("{CLIENTS} clients, {kills} kills: {:.0} runs/s; memory {memory:?} MB", RUNS as f64 / seconds);
        println!(
            "  {completed} completed, {refused} bad, {cancelled} cancelled; {jobs} were jobs, {restarted} restarted"
        );
        let peak = |samples: &[u64]| samples.iter().copied().max().unwrap() as f64;
        assert!(kills > 0 || peak(&tally.memory[5..]) <= LEVEL * peak(&tally.memory[..5]), "memory grows");
    }
}

/// One at a time, of frames that are valid and not cancelled.
async fn latency(name: &str, mut run: impl AsyncFnMut(usize)) {
    let mut times = Vec::new();
    for number in (0..1000).map(|index| 260 * index) {
        let start = Instant::now();
        run(number).await;
        times.push(1e3 * start.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    println!("{name}: median {:.2} ms, 99th percentile {:.2} ms", times[500], times[990]);
}
