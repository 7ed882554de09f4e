//! The calls of `JobService`.

use super::*;
use crate::support::{PORTAL, portal_with};
use dovela_output::json_value;
use dovela_proto::v1::watch_job_response::Event;
use serde_json::Value;
use tonic_types::StatusExt;

#[tokio::test]
async fn a_job_gives_what_a_run_does_and_a_key_makes_a_retry_safe() {
    let office = Office::open(&[]);
    let submissions = tokio::join!(office.try_submit(PORTAL, "k"), office.try_submit(PORTAL, "k"));
    let id = submissions.0.unwrap().id;
    assert_eq!(submissions.1.unwrap().id, id);
    assert_eq!(json_value(&office.results(&id).await.unwrap()), json_value(&office.run(PORTAL).await.unwrap()));
    let job = office.try_submit(PORTAL, "k").await.unwrap();
    assert_eq!((&job.id, job.state(), job.attempts), (&id, JobState::Completed, 1));
    assert_status(office.try_submit(&portal_with("10 kN", "11 kN"), "k").await, Code::AlreadyExists, &id);

    office.jobs().await.delete_job(DeleteJobRequest { id: id.clone() }).await.unwrap();
    assert_status(office.get(&id).await, Code::NotFound, "no job");
    assert_ne!(office.try_submit(PORTAL, "k").await.unwrap().id, id);
    assert_status(office.try_submit(PORTAL, &"k".repeat(257)).await, Code::InvalidArgument, "`key`");
    assert_status(office.jobs().await.submit_job(SubmitJobRequest::default()).await, Code::InvalidArgument, "no model");
}

#[tokio::test]
async fn a_bad_model_fails_as_its_run_would() {
    let office = Office::open(&[]);
    let mechanism = portal_with("A = \"fixed\"", "").replace("\"ux\", ", "");
    for (model, code) in
        [(portal_with("HEB 200", "HEB 201"), Code::InvalidArgument), (mechanism, Code::FailedPrecondition)]
    {
        let id = office.submit(&model).await;
        let [stored, direct] = [office.results(&id).await, office.run(&model).await].map(|own| own.err().unwrap());
        let place = |status: &Status| status.get_error_details().error_info().unwrap().metadata.clone();
        assert_eq!((stored.code(), stored.message(), place(&stored)), (code, direct.message(), place(&direct)));
        let job = office.ended(&id).await;
        assert_eq!((job.state(), job.error.unwrap().code), (JobState::Failed, code as i32));
    }
}

#[tokio::test]
async fn a_client_that_keeps_dropping_misses_no_event() {
    let office = Office::open(&[]);
    let model = include_str!("../../../examples/dome.toml").replace("steps = 30", "steps = 1500");
    let (id, mut seen) = (office.submit(&model).await, Vec::new());
    'attached: loop {
        let mut events = office.watch(&id, seen.len() as u64 + 1).await;
        for _ in 0..137 {
            let response = events.message().await.unwrap().unwrap();
            match response.event.unwrap() {
                Event::Run(event) => seen.push(event),
                _ => break 'attached,
            }
            assert_eq!(response.sequence, seen.len() as u64);
        }
    }
    let (mut direct, mut expected) = (office.start(&model).await.unwrap(), Vec::new());
    while let Some(event) = direct.message().await.unwrap() {
        expected.push(event);
    }
    assert!(seen.len() > 1000 && seen == expected);
    assert_status(office.watch(&id, seen.len() as u64 + 2).await.message().await, Code::OutOfRange, "from_sequence");
}

#[tokio::test]
async fn jobs_are_listed_in_pages_and_cancelled() {
    let office = Office::open(&["--workers", "1"]);
    let mut ids = vec![office.hold("never").await];
    for _ in 0..5 {
        ids.insert(0, office.submit(PORTAL).await);
        office.ended(&ids[0]).await;
    }
    let (mut client, held) = (office.jobs().await, ids[5].clone());
    let (mut request, mut listed) = (ListJobsRequest { page_size: 2, ..Default::default() }, Vec::new());
    for page in 1..=3 {
        let response = client.list_jobs(request.clone()).await.unwrap().into_inner();
        assert_eq!(response.next_page_token.is_empty(), page == 3);
        listed.extend(response.jobs.into_iter().map(|job| job.id));
        request.page_token = response.next_page_token;
    }
    assert_eq!(listed, ids);
    let running = ListJobsRequest { states: vec![JobState::Running.into()], ..Default::default() };
    assert_eq!(client.list_jobs(running).await.unwrap().into_inner().jobs, [office.get(&held).await.unwrap()]);
    request.page_token = "2".to_owned();
    assert_status(client.list_jobs(request).await, Code::InvalidArgument, "page_token");

    assert_status(client.delete_job(DeleteJobRequest { id: held.clone() }).await, Code::FailedPrecondition, "cancel");
    let early = FetchResultsRequest { id: held.clone(), ..Default::default() };
    assert_status(client.fetch_results(early).await, Code::FailedPrecondition, "not ended");
    let workers = office.server.workers().len();
    for (id, state) in [(&held, JobState::Cancelled), (&held, JobState::Cancelled), (&ids[0], JobState::Completed)] {
        assert_eq!(
            client.cancel_job(CancelJobRequest { id: id.clone() }).await.unwrap().into_inner().job.unwrap().state(),
            state
        );
    }
    assert_status(office.results(&held).await, Code::Cancelled, "cancelled");
    until(async || office.server.workers().len() < workers).await;
}

#[tokio::test]
async fn results_are_filtered_by_analysis_case_and_object() {
    let office = Office::open(&[]);
    let fetch = async |id: &str, [analyses, cases, objects]: [&[&str]; 3]| {
        let list = |ids: &[&str]| ids.iter().map(|&id| id.to_owned()).collect();
        let request = FetchResultsRequest {
            id: id.to_owned(),
            analyses: list(analyses),
            cases: list(cases),
            objects: list(objects),
        };
        let events = office.jobs().await.fetch_results(request).await?.into_inner();
        gather(events, |own| own.run.unwrap()).await.map(|run| json_value(&run))
    };
    let keys = |table: &Value| table.as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    let id = office.submit(&portal_with("[analyses]", "[analyses]\nb.type = 'second_order'")).await;
    let whole = json_value(&office.results(&id).await.unwrap());
    let part = fetch(&id, [&["b"], &["ULS"], &["top", "D"]]).await.unwrap();
    let [found, all] = [&part, &whole].map(|own| &own["analyses"]["b"]["cases"]["ULS"]);
    assert_eq!([keys(&part["analyses"]), keys(&part["analyses"]["b"]["cases"])], [["b"], ["ULS"]]);
    for (table, object) in [("members", "top"), ("displacements", "D"), ("reactions", "D")] {
        assert_eq!((keys(&found[table]), &found[table][object]), (vec![object.to_owned()], &all[table][object]));
    }
    assert_status(fetch(&id, [&["c"], &[], &[]]).await, Code::NotFound, "analysis `c`");
    assert_status(fetch(&id, [&[], &["uls"], &[]]).await, Code::NotFound, "case `uls`");
    assert_status(fetch(&id, [&[], &[], &["top", "roof"]]).await, Code::NotFound, "object `roof`");

    let id = office.submit(include_str!("../../../examples/raft.toml")).await;
    let whole = office.results(&id).await.unwrap();
    let (member, region) = (&whole.designs[0].members[1], &whole.analyses[0].cases[0].regions[0]);
    let verdicts = fetch(&id, [&["design"], &[], &[&member.member]]).await.unwrap();
    assert!(keys(&verdicts["analyses"]).is_empty() && keys(&verdicts["design"]["members"]) == [member.member.as_str()]);
    assert_eq!(verdicts["design"]["members"][&member.member]["utilisation"].as_f64(), member.utilisation);
    let at_node = FetchResultsRequest { id, objects: vec![region.nodes[7].clone()], ..Default::default() };
    let events = office.jobs().await.fetch_results(at_node).await.unwrap().into_inner();
    let found =
        gather(events, |own| own.run.unwrap()).await.unwrap().analyses.remove(0).cases.remove(0).regions.remove(0);
    assert!(found.nodes == region.nodes[7..8] && found.elements.is_empty() && !found.fields.is_empty());
    assert!(found.fields.iter().zip(&region.fields).all(|(own, all)| own.at_nodes == all.at_nodes[7..8]));
}

#[tokio::test]
async fn a_model_is_uploaded_in_parts() {
    let office = Office::open(&[]);
    let upload = async |sources: Vec<Source>, is_closed: bool| {
        let run = |source| Some(RunRequest { source: Some(source), ..Default::default() });
        let mut parts: Vec<_> =
            sources.into_iter().map(|own| UploadJobRequest { run: run(own), ..Default::default() }).collect();
        parts.last_mut().unwrap().last = is_closed;
        office.jobs().await.upload_job(tokio_stream::iter(parts)).await.map(|own| own.into_inner().job.unwrap().id)
    };
    let padded = format!("# {}\n{}", "x".repeat(6 << 20), spring("how = ''"));
    let pieces =
        || padded.as_bytes().chunks(1 << 20).map(|own| Source::Document(document(str::from_utf8(own).unwrap())));
    assert_status(upload(pieces().collect(), false).await, Code::InvalidArgument, "`last`");
    assert_status(
        upload(pieces().chain([Source::Model(Model::default())]).collect(), true).await,
        Code::InvalidArgument,
        "one or",
    );
    assert!(office.jobs().await.list_jobs(ListJobsRequest::default()).await.unwrap().into_inner().jobs.is_empty());
    assert_stretch(office.results(&upload(pieces().collect(), true).await.unwrap()).await, 1.0);

    let node = |id: &str, x: f64| vec![Node { id: id.to_owned(), position: vec![x, 0.0, 0.0] }];
    let [start, end, section, material] = ["A", "B", "IPE 300", "S275"].map(str::to_owned);
    let typed = [
        Model { nodes: node("A", 0.0), ..Default::default() },
        Model {
            supports: vec![Support { node: start.clone(), fix: vec![Freedom::Fixed.into()], ..Default::default() }],
            ..Default::default()
        },
        Model {
            nodes: node("B", 3.0),
            members: vec![Member {
                id: "m".into(),
                nodes: vec![start, end.clone()],
                section,
                material,
                ..Default::default()
            }],
            ..Default::default()
        },
        Model {
            load_cases: vec![LoadCase {
                id: "L".into(),
                nodal: vec![NodalLoad { nodes: vec![end], fz: -1e3, ..Default::default() }],
                ..Default::default()
            }],
            ..Default::default()
        },
    ];
    let run = office.results(&upload(typed.map(Source::Model).into(), true).await.unwrap()).await.unwrap();
    support::assert_close(
        &run.analyses[0].cases[0].reactions[0].values,
        &[0.0, 0.0, 1e3, 0.0, -3e3, 0.0],
        1e-6,
        "the wall",
    );
}

#[tokio::test]
async fn retention_removes_only_what_has_ended() {
    let office = Office::open(&["--retention", "1 s"]);
    let (held, done) = (office.hold("never").await, office.submit(PORTAL).await);
    until(async || office.get(&done).await.is_err_and(|status| status.code() == Code::NotFound)).await;
    assert_eq!(office.get(&held).await.unwrap().state(), JobState::Running);
}

#[tokio::test]
async fn a_server_with_no_store_acknowledges_no_job() {
    let server = Server::start();
    let request = SubmitJobRequest { run: Some(request(PORTAL)), key: String::new() };
    assert_status(
        JobServiceClient::new(server.channel().await).submit_job(request).await,
        Code::FailedPrecondition,
        "--data",
    );
}
