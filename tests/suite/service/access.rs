//! TLS, tokens, addresses, logs and metrics.

use super::*;
use crate::support::{PORTAL, with_arguments, with_file};
use std::io::{Read, Write};

const TOKENS: &str =
    "design = { token = 'design-0123456789' }\nsite = { token = 'site-012345678901', operator = true }\n";

/// A directory with a certificate for `localhost`, its key, the tokens and a model.
fn guarded() -> TempDir {
    let directory = tempfile::tempdir().unwrap();
    let [own, other] = [0; 2].map(|_| rcgen::generate_simple_self_signed(["localhost".to_owned()]).unwrap());
    let (certificate, key, stranger) = (own.cert.pem(), own.signing_key.serialize_pem(), other.cert.pem());
    for (name, content) in [
        ("own.pem", &*certificate),
        ("key.pem", &key),
        ("other.pem", &stranger),
        ("tokens.toml", TOKENS),
        ("m.toml", PORTAL),
    ] {
        std::fs::write(directory.path().join(name), content).unwrap();
    }
    directory
}

#[tokio::test]
async fn over_tls_a_token_sees_only_its_own_jobs() {
    let office = Office::open_in(
        guarded(),
        &["--tls-certificate", "own.pem", "--tls-key", "key.pem", "--tokens", "tokens.toml"],
    );
    let url = office.server.url.replace("http://127.0.0.1", "https://localhost");
    let ask = |token: &str, arguments: &[&str]| {
        Outcome::of(office.command(arguments).envs([
            ("DOVELA_SERVER", &*url),
            ("DOVELA_TOKEN", token),
            ("DOVELA_CA", "own.pem"),
        ]))
    };
    let [design, site] = ["design-0123456789", "site-012345678901"];
    let [first, second] =
        [design, site].map(|token| ask(token, &["jobs", "submit", "m.toml", "--key", "k"]).stdout.trim().to_owned());
    assert_ne!(first, second);
    for command in ["get", "watch", "results", "cancel", "delete"] {
        ask(site, &["jobs", command, &first]).refused(2, &["you have no job"]);
    }
    assert_eq!(ask(design, &["jobs", "watch", &first]).status, 0);
    let listed = ask(site, &["jobs", "list", "--json"]).json();
    assert!(listed.as_array().unwrap().len() == 1 && listed[0]["id"] == second);
    for arguments in [&["jobs", "list"][..], &["run", "m.toml", "--server", &url], &["plugins", "--server", &url]] {
        ["", "design-0123456780"].into_iter().for_each(|token| ask(token, arguments).refused(2, &["DOVELA_TOKEN"]));
        assert_eq!(ask(design, arguments).status, 0);
    }
    ask(design, &["plugins", "reload"]).refused(2, &["operator"]);
    assert_eq!(ask(site, &["plugins", "reload"]).status, 0);
    ask(design, &["jobs", "list", "--ca", "other.pem"]).refused(3, &["certificate"]);
    office.ask(&["jobs", "list"]).refused(3, &["https://"]);

    // A new token for the same name keeps its jobs.
    std::fs::write(office.path("tokens.toml"), TOKENS.replace("design-0", "second-0")).unwrap();
    office.signal("HUP");
    until(async || ask(design, &["jobs", "list"]).status == 2).await;
    assert_eq!(ask("second-0123456789", &["jobs", "get", &first]).status, 0);
    std::fs::write(office.path("tokens.toml"), "").unwrap();
    office.signal("HUP");
    until(async || ask(site, &["jobs", "list"]).status == 2).await;
    ask("", &["jobs", "list"]).refused(2, &["token"]);
    assert!(!office.server.log().contains("0123456789"));
}

#[test]
fn listening_beyond_loopback_needs_both_guards_or_the_flag() {
    let directory = guarded();
    let serve = |flags: &[&[&str]]| {
        let mut command = dovela();
        command.current_dir(directory.path()).args(["serve", "--listen", "0.0.0.0:0"]).args(flags.concat());
        command
    };
    let (tls, tokens) =
        (&["--tls-certificate", "own.pem", "--tls-key", "key.pem"][..], &["--tokens", "tokens.toml"][..]);
    Outcome::of(&mut serve(&[])).refused(2, &["no TLS and no tokens", "--insecure"]);
    Outcome::of(&mut serve(&[tls])).refused(2, &["has no tokens"]);
    Outcome::of(&mut serve(&[tokens])).refused(2, &["has no TLS"]);
    Outcome::of(&mut serve(&[tls, tokens, &["--metrics-listen", "0.0.0.0:0"]])).refused(2, &["--insecure"]);
    Outcome::of(&mut serve(&[&["--tls-certificate", "other.pem", "--tls-key", "key.pem"]])).refused(2, &["a pair"]);
    assert!(!Server::of(&mut serve(&[tls, tokens])).log().contains("other machines"));
    assert!(Server::of(&mut serve(&[tokens, &["--insecure"]])).log().contains("other machines"));
}

#[test]
fn bad_settings_are_refused_by_name_and_no_secret_is_shown() {
    for (flag, value, words) in [
        ("--time-limit", "60", "`time_limit`"),
        ("--memory-limit", "8 s", "`memory_limit`"),
        ("--attempts", "0", "`attempts`"),
        ("--retention", "1 day", "--data"),
        ("--tls-key", "key.pem", "`tls_certificate`"),
        ("--log-format", "xml", "`log_format`"),
    ] {
        with_arguments(&["serve", flag, value]).refused(2, &[words]);
    }
    with_file("dovela.toml", "drain_time = 5", &["serve"]).refused(2, &["`drain_time`", "90 s"]);
    Outcome::of(dovela().arg("serve").env("DOVELA_RESULT_LIMIT", "4")).refused(2, &["`result_limit`"]);
    let twice = "a.token = 'secret-0123456789'\nb.token = 'secret-0123456789'";
    for (tokens, words) in [
        ("", "no tokens"),
        ("a.token = 'secret'", "16 or more"),
        ("\na = 'secret-0123456789'", "line 2"),
        (twice, "same token"),
    ] {
        let outcome = with_file("t.toml", tokens, &["serve", "--tokens", "t.toml"]);
        outcome.refused(2, &[words]);
        assert!(!outcome.stderr.contains("secret"));
    }
}

#[tokio::test]
async fn logs_carry_job_ids_and_metrics_count_what_happened() {
    let office = Office::open(&["--log-format", "json", "--metrics-listen", "127.0.0.1:0"]);
    let (crashed, _held) = (office.submit(&spring("how = 'crash'")).await, office.hold("never").await);
    let response = AnalysisServiceClient::new(office.server.channel().await).run(request(PORTAL)).await.unwrap();
    let call = response.metadata().get("dovela-job-id").unwrap().to_str().unwrap().to_owned();
    gather(response.into_inner(), |own| own).await.unwrap();
    let lines = || {
        office.server.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<serde_json::Value>>()
    };
    for (id, code) in [(&crashed, "Internal"), (&call, "Ok")] {
        until(async || lines().iter().any(|line| line["span"]["id"] == **id && line["code"] == code)).await;
    }

    let address =
        lines().iter().find_map(|line| Some(line["message"].as_str()?.strip_prefix("metrics on ")?.to_owned()));
    let (mut page, mut stream) = (String::new(), std::net::TcpStream::connect(address.unwrap()).unwrap());
    stream.write_all(b"GET /metrics HTTP/1.0\r\n\r\n").unwrap();
    stream.read_to_string(&mut page).unwrap();
    for line in [
        "dovela_running 1",
        "dovela_waiting 0",
        "dovela_workers_lost_total 1",
        "dovela_requests_total{kind=\"job\",code=\"Internal\"} 1",
        "dovela_request_seconds_count{kind=\"run\"} 1",
    ] {
        assert!(page.lines().any(|own| own == line), "no {line} in:\n{page}");
    }
}
