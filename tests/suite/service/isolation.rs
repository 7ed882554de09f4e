//! One bad piece of work ends alone, with its proper status.

use super::*;
use crate::streaming::endless;
use crate::support::PORTAL;
use dovela_proto::v1::plugin_service_client::PluginServiceClient;
use dovela_proto::v1::run_response::Event;

#[tokio::test]
async fn a_plugin_that_crashes_fails_one_job_and_is_named() {
    let office = Office::open(&[]);
    let bystander = office.hold("gate").await;
    for how in ["crash", "abort", "exit", "overflow"] {
        let model = spring(&format!("how = '{how}'"));
        let id = office.submit(&model).await;
        assert_status(office.results(&id).await, Code::Internal, "the plugin `unruly` crashed");
        assert_eq!(office.ended(&id).await.attempts, 1);
        assert_status(office.run(&model).await, Code::Internal, "the plugin `unruly` crashed");
        let inputs = Some(dovela_input::values::to_struct(&dovela_plugin::Value::record([("how", how)])));
        let request = CalculateRequest { name: "unruly.act".to_owned(), inputs, steps: false };
        assert_status(
            PluginServiceClient::new(office.server.channel().await).calculate(request).await,
            Code::Internal,
            "`unruly`",
        );
    }
    office.open_gate("gate");
    assert_stretch(office.results(&bystander).await, 1.0);
}

#[tokio::test]
async fn a_section_model_that_an_element_calls_is_named_too() {
    let office = Office::open(&[]);
    let source = std::fs::read_to_string(support::root().join("tests/fixtures/bilinear.c")).unwrap();
    let opening = source.find("respond(").and_then(|at| Some(at + source[at..].find('{')? + 1)).unwrap();
    std::fs::write(office.path("bilinear.c"), format!("{}abort();{}", &source[..opening], &source[opening..])).unwrap();
    compile_c(office.path("bilinear.c"), INCLUDE, &office.path("plugins/bilinear.so"), &[]);
    assert_eq!(office.ask(&["plugins", "reload"]).status, 0);
    let model = spring("")
        .replace("'S275', type = 'unruly',", "'m', type = 'fibre_beam'")
        .replace("a = 1", "a = 1, iy = 1, iz = 1, it = 1")
        + "materials.m = { e = 2e11, section_model = 'bilinear', yield_moment = '10 kN*m' }\nanalyses.a.type = 'nonlinear'";
    assert_status(
        office.run(&model.replace("'pinned'", "'fixed'")).await,
        Code::Internal,
        "a section model of `bilinear`",
    );
}

#[tokio::test]
async fn what_a_plugin_prints_goes_to_the_log_with_its_job() {
    let office = Office::open(&[]);
    let id = office.submit(&spring("how = 'chatter'")).await;
    assert_stretch(office.results(&id).await, 1.0);
    until(async || office.server.log().lines().any(|line| line.contains(&id) && line.contains("read -1"))).await;
}

#[tokio::test]
async fn the_time_limit_names_a_plugin_only_if_it_hangs() {
    let office = Office::open(&["--time-limit", "2 s"]);
    let (hung, unread) = (office.submit(&spring("how = 'hang'")).await, office.start(&endless()).await.unwrap());
    assert_status(office.results(&hung).await, Code::DeadlineExceeded, "the plugin `unruly` had not returned");
    until(async || office.server.log().contains("the work ran past")).await;
    assert_status(gather(unread, |own| own).await, Code::DeadlineExceeded, "ran past the server's time limit of 2s");
    until(async || office.server.workers().is_empty()).await;
}

#[tokio::test]
async fn memory_and_stored_results_are_limited() {
    let office = Office::open(&["--memory-limit", "150 MiB", "--result-limit", "100 kB"]);
    assert_status(office.run(&spring("how = 'hoard'")).await, Code::ResourceExhausted, "`memory_limit`");
    assert_status(office.results(&office.submit(&endless()).await).await, Code::ResourceExhausted, "`result_limit`");
    assert_stretch(office.run(&spring("how = ''")).await, 1.0);
}

#[tokio::test]
async fn a_full_queue_refuses_and_jobs_do_not_shut_out_calls() {
    let office = Office::open(&["--workers", "1", "--queue-limit", "1"]);
    let model = spring("gate = 'gate'");
    let ids = [office.hold("gate").await, office.try_submit(&model, "k").await.unwrap().id];
    assert_status(office.try_submit(&model, "").await, Code::ResourceExhausted, "`queue_limit`");
    assert_eq!(office.try_submit(&model, "k").await.unwrap().id, ids[1]);
    assert!(office.run(PORTAL).await.unwrap().completed);

    let calls = [office.start(&model).await.unwrap(), office.start(&model).await.unwrap()];
    assert_status(office.start(&model).await, Code::ResourceExhausted, "`queue_limit`");
    office.open_gate("gate");
    for (call, id) in calls.into_iter().zip(ids) {
        assert_stretch(gather(call, |own| own).await, 1.0);
        assert_stretch(office.results(&id).await, 1.0);
    }
}

#[tokio::test]
async fn long_runs_do_not_starve_small_ones_and_lose_nothing_by_their_trial() {
    let office = Office::open(&["--workers", "1"]);
    office.hold("first").await;
    let (mut long, job) = (office.start(&endless()).await.unwrap(), office.submit(&endless()).await);
    let first = long.message().await.unwrap().unwrap().event;
    assert!(matches!(first, Some(Event::Progress(progress)) if progress.stage == "queued"));
    assert_stretch(office.run(&spring("how = ''")).await, 1.0);
    assert_stretch(office.results(&office.submit(&spring("how = ''")).await).await, 1.0);
    until(async || office.get(&job).await.is_ok_and(|own| own.start_time.is_some() && own.state() == JobState::Queued))
        .await;
    assert_eq!(office.get(&job).await.map(|own| (own.attempts, own.event_count)).unwrap(), (0, 0));

    office.open_gate("first");
    assert!(matches!(long.message().await.unwrap().unwrap().event, Some(Event::Started(_))));
}

#[tokio::test]
async fn a_client_that_does_not_read_its_trial_holds_no_slot() {
    let office = Office::open(&["--workers", "1"]);
    let held = office.hold("gate").await;
    let wide =
        toml::to_string(&support::cantilever(40)).unwrap() + "[analyses.static]\ntype = 'linear'\nintervals = 1000\n";
    let mut unread = office.start(&wide).await.unwrap();
    unread.message().await.unwrap();
    office.open_gate("gate");
    office.ended(&held).await;
    let too_large_for_a_trial = format!("# {}\n{}", "x".repeat(2 << 20), spring("how = ''"));
    assert_stretch(office.results(&office.submit(&too_large_for_a_trial).await).await, 1.0);
}
