//! The spectrum that shakes a shear building: a table, or that of a code's plugin.

use dovela_common::checks::{inside, sized};
use dovela_plugin::{Parameter, Problem, Result, Value, Working, abi::TABLE_CALCULATIONS};
use dovela_seismic::{inputs, sites};

pub fn parameter() -> Parameter {
    let table = vec![
        inputs::periods().required(),
        Parameter::quantity("accelerations", "m/s2", "At those periods").at_least(0.0).list().required(),
        Parameter::quantity("displacement_factor", "", "Multiplies displacements and drifts").positive().default(1.0),
    ];
    let types = vec![
        Parameter::record("ncse02", sites::ncse02(), "The design spectrum of NCSE-02"),
        Parameter::record("ec8", sites::ec8(), "The design spectrum of EN 1998-1"),
        Parameter::record("table", table, "Linear between its points, and constant beyond its ends"),
    ];
    Parameter::variant("spectrum", types, "Without it, only the modes are found")
}

pub struct Ordinates {
    pub accelerations: Vec<f64>,
    pub displacement_factor: f64,
    /// The code wants every mode of a longer period.
    pub least_period: Option<f64>,
}

impl Ordinates {
    pub fn at(periods: &[f64], spectrum: &Value, damping: f64, working: &mut Working) -> Result<Self> {
        let found = match spectrum.text("type")? {
            "table" => Self::from_table(periods, spectrum),
            code => Self::from_code(code, periods, spectrum, damping, working),
        };
        found.map_err(|problem| if problem.field == "damping" { problem } else { inside("spectrum", problem) })
    }

    fn from_code(code: &str, periods: &[f64], site: &Value, damping: f64, working: &mut Working) -> Result<Self> {
        let mut request = Value::record(site.entries().iter().filter(|(key, _)| key != "type").cloned());
        request.set("periods", periods.to_vec());
        request.set("damping", damping);
        let answer = working.host.call(TABLE_CALCULATIONS, &format!("{code}.spectrum"), &request)?;
        for step in answer.list("steps") {
            let text = |key| step.optional_text(key).unwrap_or_default();
            working.step(text("symbol"), text("formula"), step.number("value")?, text("unit"), text("clause"));
        }
        let values = answer.field("values")?;
        sized(values, "design", periods.len()..=periods.len())?;
        Ok(Self {
            accelerations: values.numbers("design"),
            displacement_factor: values.number("displacement_factor")?,
            least_period: values.optional_number("least_period"),
        })
    }

    fn from_table(periods: &[f64], table: &Value) -> Result<Self> {
        sized(table, "periods", 1..=10_000)?;
        let (x, y) = (table.numbers("periods"), table.numbers("accelerations"));
        if x.len() != y.len() {
            let message = format!("there are {} `accelerations` for {} `periods`", y.len(), x.len());
            return Err(Problem::new("accelerations", message, "give one for each period"));
        }
        if !x.is_sorted_by(|a, b| a < b) {
            return Err(Problem::new("periods", "the `periods` must rise", "sort them, and give each once"));
        }
        let at = |&period: &f64| match x.partition_point(|&own| own <= period) {
            0 => y[0],
            i if i == x.len() => y[i - 1],
            i => y[i - 1] + (y[i] - y[i - 1]) * (period - x[i - 1]) / (x[i] - x[i - 1]),
        };
        let displacement_factor = table.number("displacement_factor")?;
        Ok(Self { accelerations: periods.iter().map(at).collect(), displacement_factor, least_period: None })
    }
}
