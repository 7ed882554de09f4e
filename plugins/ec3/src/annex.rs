//! National annexes, which are data files.

use dovela_common::combinations::usual_psi;
use dovela_plugin::{Problem, Result};
use dovela_steel::compression::Curve;
use dovela_steel::deflection::CRITERIA;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::io::Read;
use toml::{Table, Value};

const RECOMMENDED: &str = include_str!("../annexes/recommended.toml");
const SHIPPED: [(&str, &str); 2] = [("recommended", ""), ("es", include_str!("../annexes/es.toml"))];
const MOST_BYTES: u64 = 1 << 16;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Annex {
    pub gamma_m0: f64,
    pub gamma_m1: f64,
    pub eta: f64,
    pub gamma_g_inf: f64,
    pub lambda_lt_0: f64,
    pub beta_lt: f64,
    rolled_curves: [String; 2],
    welded_curves: [String; 2],
    pub use_f: bool,
    pub interaction_method: String,
    pub confirmed: bool,
    pub fy: BTreeMap<String, Vec<[f64; 2]>>,
    pub psi: BTreeMap<String, [f64; 3]>,
    pub deflection: BTreeMap<String, f64>,
}

impl Annex {
    /// A user's file comes before a shipped annex of the same name.
    pub fn named(name: &str) -> Result<Self> {
        let name = name.trim().to_lowercase();
        let refuse = |message: String, help: &str| Problem::new("national_annex", message, help);
        let faulty =
            |fault: String| refuse(format!("the annex `{name}` cannot be used: {}", fault.trim()), "mend its file");
        let shipped = || SHIPPED.iter().find(|(known, _)| *known == name).map(|(_, text)| (*text).to_owned());
        let text = users_file(&name).map_err(faulty)?.or_else(shipped).ok_or_else(|| {
            refuse(
                format!("there is no annex `{name}`"),
                "use `recommended` or `es`, or put NAME.toml in a directory of DOVELA_ANNEX_PATH",
            )
        })?;
        Self::parse(&text).map_err(faulty)
    }

    fn parse(text: &str) -> Result<Self, String> {
        let [table, changes] = [RECOMMENDED, text].map(|text| text.parse::<Table>().map_err(|error| error.to_string()));
        let mut table = table?;
        for (key, value) in changes? {
            match (table.get_mut(&key), value) {
                (Some(Value::Table(old)), Value::Table(new)) => old.extend(new),
                (_, value) => drop(table.insert(key, value)),
            }
        }
        let annex: Self = table.try_into().map_err(|error| error.to_string().replace('\n', " "))?;
        annex.fault().map_or(Ok(annex), Err)
    }

    fn fault(&self) -> Option<String> {
        let mut ranges = vec![
            ("gamma_m0", self.gamma_m0, [1.0, 3.0]),
            ("gamma_m1", self.gamma_m1, [1.0, 3.0]),
            ("eta", self.eta, [1.0, 1.2]),
            ("gamma_g_inf", self.gamma_g_inf, [0.0, 1.35]),
            ("lambda_lt_0", self.lambda_lt_0, [0.0, 0.4]),
            ("beta_lt", self.beta_lt, [0.75, 1.0]),
        ];
        ranges.extend(self.fy.values().flatten().map(|[_, fy]| ("fy", *fy, [100.0, 1500.0])));
        ranges.extend(self.psi.values().flatten().map(|psi| ("psi", *psi, [0.0, 1.0])));
        ranges.extend(self.deflection.values().map(|ratio| ("deflection", *ratio, [1.0, 1e4])));
        if let Some((key, value, [least, most])) =
            ranges.into_iter().find(|(_, value, [least, most])| !(least..=most).contains(&value))
        {
            return Some(format!("`{key}` has {value}, and must be from {least} to {most}"));
        }
        if let Some((grade, _)) = self.fy.iter().find(|(_, steps)| !steps.is_sorted_by(|a, b| a[0] < b[0])) {
            return Some(format!("the thicknesses of `{grade}` must rise"));
        }
        let curves = self.rolled_curves.iter().chain(&self.welded_curves).filter(|name| Curve::named(name).is_none());
        let mut unknown = curves
            .chain(
                self.fy
                    .keys()
                    .filter(|grade| !["S235", "S275", "S355", "S420", "S450", "S460"].contains(&grade.as_str())),
            )
            .chain(self.psi.keys().filter(|kind| usual_psi(kind).is_none()))
            .chain(self.deflection.keys().filter(|criterion| !CRITERIA.contains(&criterion.as_str())))
            .chain(Some(&self.interaction_method).filter(|method| !["annex_a", "annex_b"].contains(&method.as_str())));
        unknown.next().map(|word| format!("`{word}` is not known"))
    }

    /// For rolled and for welded sections.
    pub fn lateral_curves(&self) -> [[Curve; 2]; 2] {
        [&self.rolled_curves, &self.welded_curves]
            .map(|names| names.each_ref().map(|name| Curve::named(name).unwrap_or(Curve::D)))
    }
}

fn users_file(name: &str) -> Result<Option<String>, String> {
    // A caller over the network chooses the name, so it must not be a path.
    let plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    let Some(directories) = std::env::var_os("DOVELA_ANNEX_PATH").filter(|_| plain) else { return Ok(None) };
    let mut paths = std::env::split_paths(&directories).map(|directory| directory.join(format!("{name}.toml")));
    let (Some(path), mut bytes) = (paths.find(|path| path.is_file()), Vec::new()) else { return Ok(None) };
    std::fs::File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(format!("it is over {MOST_BYTES} bytes"));
    }
    // A byte-order mark chooses UTF-16. In another code page only comments can differ.
    Ok(Some(encoding_rs::UTF_8.decode(&bytes).0.into_owned()))
}
