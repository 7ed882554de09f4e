//! Runs the cases in `tests/verification` and writes the verification manual from them.

use crate::support::{self, Outcome, numbers};
use rayon::prelude::*;
use serde::Deserialize;
use serde_json::Value;

const MANUAL: &str = "docs/verification.md";
const PREFACE: &str = "# Verification

Each problem below runs through the `dovela` binary in `cargo test`. Its model and tolerances are in
[`tests/verification`](../tests/verification), from which `UPDATE_GENERATED=1 cargo test --workspace` writes this page.
Values are SI. An error is relative, or absolute where it is marked so; for a list, the worst entry is shown. Reference
values that are not from a named source were computed by model-written scripts that share no code with Dovela.

The suite also holds seeded property tests (equilibrium, reciprocity, and invariance under rotating, renumbering and
subdividing a model), and `.ci/run` compares seeded random space frames with OpenSees: statics to 1e-6, and frequencies
to 1e-5.

## Laboratory tests on composite columns

Test over predicted, as its mean and coefficient of variation, for 400 short-term tests to failure. Every one is solved,
by [this command](composite.md#laboratory-tests), with measured strengths and no partial factors.

| tests | count | `ec4.column` | `ec4.column_general` |
|---|--:|--:|--:|
| all | 400 | 1.216 (0.253) | 1.119 (0.170) |
| within the simplified method's scope | 147 | 1.157 (0.164) | 1.134 (0.163) |
| centred | 190 | 1.171 (0.304) | 1.137 (0.184) |
| eccentric | 210 | 1.257 (0.200) | 1.103 (0.155) |
| `filled_chs` | 180 | 1.180 (0.156) | 1.154 (0.170) |
| `filled_rhs` | 165 | 1.133 (0.155) | 1.087 (0.152) |
| `encased_i` | 55 | 1.585 (0.364) | 1.099 (0.203) |

The tests are a random sample of the pinned members over four depths long in the
[Steel-Concrete Composite Column Database](https://github.com/denavit/Composite-Column-Database) (commit cb1e8f2), by
Mark Denavit's research group at the University of Tennessee, Knoxville, with Zheng Zhou and Morgan Jenkins. It states no
licence, so the table is not distributed here. Cube strengths are converted to cylinder strengths, and tubes that are not
welded boxes are given an outer corner radius of twice their wall. The simplified method is far on the safe side for the
encased sections, since it leaves out thick cover, takes 0.85 of the concrete's strength and has large bows.
";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Chapter {
    title: String,
    case: Vec<Case>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    id: String,
    problem: String,
    source: String,
    model: Option<String>,
    calculation: Option<String>,
    inputs: Option<Value>,
    /// Words that the refusal must hold.
    refused: Option<Vec<String>>,
    #[serde(default)]
    expect: Vec<Expectation>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Expectation {
    /// A path into the values of a calculation, or into the first case of a model, or from `/` into its analyses.
    /// In a list of steps, `limit 2` is the second limit point, and `*` gathers from them all.
    read: String,
    /// The station of a member at which to read.
    at: Option<f64>,
    /// The node of a region at which to read.
    node: Option<String>,
    /// `min`, `max`, `min_at`, `max_at`, `first_min` or `size`, of a list; or the `size` of a number.
    take: Option<String>,
    minus: Option<Box<Expectation>>,
    #[serde(default)]
    value: Value,
    rel: Option<f64>,
    abs: Option<f64>,
}

impl Case {
    fn run(&self) -> Outcome {
        match (&self.model, &self.calculation, &self.inputs) {
            (Some(model), None, None) => support::run(model),
            (None, Some(name), Some(inputs)) => {
                support::with_file("in.json", inputs.to_string(), &["calc", name, "--input", "in.json", "--json"])
            }
            _ => panic!("{} needs a model, or a calculation and its inputs", self.id),
        }
    }
}

impl Expectation {
    fn label(&self) -> String {
        let place = self.at.map(|x| format!(" at {}", short(x))).or(self.take.as_ref().map(|take| format!(", {take}")));
        let place = place.or(self.node.as_ref().map(|node| format!(" at {node}")));
        let minus = self.minus.as_ref().map(|other| format!(" less {}", other.label()));
        format!(
            "{}{}{}",
            self.read.trim_start_matches('/').replace('/', " "),
            place.unwrap_or_default(),
            minus.unwrap_or_default()
        )
    }

    fn find(&self, output: &Value) -> Option<Value> {
        let start = match output.get("values") {
            Some(values) => values,
            None if self.read.starts_with('/') => &output["analyses"],
            None => output["analyses"]
                .as_object()?
                .values()
                .find_map(|analysis| analysis["cases"].as_object()?.values().next())?,
        };
        let keys: Vec<&str> = self.read.split('/').filter(|key| !key.is_empty()).collect();
        let (parent, found) = (&follow(start, &keys[..keys.len() - 1])?, &follow(start, &keys)?);
        if let Some(node) = &self.node {
            let nodes = &follow(start, &keys[..keys.len() - 2])?["nodes"];
            return Some(found[nodes.as_array()?.iter().position(|own| own == node)?].clone());
        }
        let pairs = || {
            numbers(found)
                .into_iter()
                .zip(parent.get("x").map(numbers).unwrap_or_default().into_iter().chain(std::iter::repeat(0.0)))
        };
        let extreme = |sign: f64| pairs().max_by(|a, b| (sign * a.0).total_cmp(&(sign * b.0)));
        let station = |at: f64| pairs().find(|(_, x)| (x - at).abs() < 1e-7).map(|(value, _)| value);
        let number = match (self.at, self.take.as_deref()) {
            (None, None) if self.minus.is_none() => return Some(found.clone()),
            (None, None) => found.as_f64()?,
            (Some(at), None) => station(at)?,
            (Some(at), Some("size")) => station(at)?.abs(),
            (_, Some("size")) if found.is_number() => found.as_f64()?.abs(),
            (_, Some("first_min")) => numbers(found).windows(2).find(|pair| pair[1] > pair[0])?[0],
            (_, Some("min")) => extreme(-1.0)?.0,
            (_, Some("max")) => extreme(1.0)?.0,
            (_, Some("min_at")) => extreme(-1.0)?.1,
            (_, Some("max_at")) => extreme(1.0)?.1,
            (_, Some("size")) => support::greatest(&numbers(found)),
            (_, Some(other)) => panic!("cannot take {other}"),
        };
        Some((number - self.minus.as_ref().map_or(Some(0.0), |other| other.find(output)?.as_f64())?).into())
    }

    /// The reference, ours, the error, and whether it passes.
    fn compare(&self, ours: &Value) -> ([String; 3], bool) {
        let list = |value: &Value| {
            value.as_f64().map(|one| vec![one]).or_else(|| value.as_array()?.iter().map(Value::as_f64).collect())
        };
        let (Some(expected), Some(actual)) =
            (list(&self.value), list(ours).filter(|found| Some(found.len()) == list(&self.value).map(|e| e.len())))
        else {
            return ([self.value.to_string(), ours.to_string(), String::new()], *ours == self.value);
        };
        let floor = if expected.len() > 1 { 0.01 * support::greatest(&expected) } else { 0.0 };
        let error = |(expected, actual): &(f64, f64)| {
            (actual - expected).abs() / if self.abs.is_some() { 1.0 } else { expected.abs().max(floor) }
        };
        let worst = expected.into_iter().zip(actual).max_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or_default();
        let shown = if error(&worst) < 1e-9 { "< 1e-9".to_owned() } else { format!("{:.0e}", error(&worst)) };
        let ours = if self.abs.is_some() && worst.0 == 0.0 && worst.1.abs() < 1e-9 { 0.0 } else { worst.1 };
        let cells = [short(worst.0), short(ours), shown + if self.abs.is_some() { " abs" } else { "" }];
        (cells, error(&worst) <= self.abs.or(self.rel).unwrap_or(0.0))
    }
}

fn follow(value: &Value, keys: &[&str]) -> Option<Value> {
    const COMPONENTS: [&str; 12] = ["ux", "uy", "uz", "rx", "ry", "rz", "fx", "fy", "fz", "mx", "my", "mz"];
    let Some((&key, rest)) = keys.split_first() else { return Some(value.clone()) };
    let Some(items) = value.as_array() else { return follow(value.get(key)?, rest) };
    let next = match key.split_once(' ') {
        Some((kind, number)) => {
            items.iter().filter(|step| step["critical"] == kind).nth(number.parse::<usize>().ok()? - 1)
        }
        None if key == "*" => return items.iter().map(|item| follow(item, rest)).collect(),
        None => items.get(key.parse().ok().or(COMPONENTS.iter().position(|name| *name == key).map(|i| i % 6))?),
    };
    follow(next?, rest)
}

fn short(value: f64) -> String {
    dovela_model::units::shown(value, "")
}

#[test]
fn every_case_agrees_with_its_reference() {
    let mut files: Vec<_> =
        support::root().join("tests/verification").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    let (mut manual, mut failures) = (PREFACE.to_owned(), Vec::new());
    for file in files {
        let chapter: Chapter = toml::from_str(&std::fs::read_to_string(&file).unwrap()).unwrap();
        manual += &format!(
            "\n## {}\n\n| problem | source of the reference | quantity | reference | ours | error |\n|---|---|---|--:|--:|--:|\n",
            chapter.title
        );
        let outcomes: Vec<_> = chapter.case.par_iter().with_max_len(1).map(|case| case.run()).collect();
        for (case, outcome) in chapter.case.iter().zip(outcomes) {
            let mut rows = Vec::new();
            if let Some(words) = &case.refused {
                let refused = outcome.status != 0
                    && outcome.stdout.is_empty()
                    && words.iter().all(|word| outcome.stderr.contains(word));
                rows.push((
                    "outcome".to_owned(),
                    (["refused".to_owned(), "refused".to_owned(), String::new()], refused),
                ));
            }
            let output =
                serde_json::from_str(&outcome.stdout).ok().filter(|_| outcome.status == 0).unwrap_or(Value::Null);
            rows.extend(
                case.expect
                    .iter()
                    .map(|expected| (expected.label(), expected.compare(&expected.find(&output).unwrap_or_default()))),
            );
            assert!(!rows.is_empty(), "{} checks nothing", case.id);
            for (index, (label, (cells, passes))) in rows.into_iter().enumerate() {
                let heading = if index == 0 { format!("{} | {}", case.problem, case.source) } else { "|".to_owned() };
                manual += &format!("| {heading} | {label} | {} |\n", cells.join(" | "));
                failures.extend((!passes).then(|| format!("{}: {label}: {cells:?} {}", case.id, outcome.stderr)));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));

    if support::updating() {
        std::fs::write(support::root().join(MANUAL), &manual).unwrap();
    }
    // Our last digits may differ between processors, so only the problems and references must match.
    let references =
        |page: &str| page.lines().map(|line| line.rsplitn(4, '|').last().unwrap().to_owned()).collect::<Vec<_>>();
    let saved = std::fs::read_to_string(support::root().join(MANUAL)).unwrap_or_default();
    assert!(
        references(&saved) == references(&manual),
        "{MANUAL} is out of date; run `UPDATE_GENERATED=1 cargo test --workspace`"
    );
}
