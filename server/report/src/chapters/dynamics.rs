//! Modes, the sums of a response spectrum, and time histories.

use super::cleaned;
use crate::html::{Cell, Page, number};
use dovela_output::AnalysisResults;
use dovela_proto::v1::{Curve, ModalResult, Plot, StoreyResult, TimeStep};

pub fn write(page: &mut Page, analysis: &AnalysisResults) {
    analysis.modal.iter().for_each(|found| modes(page, found));
    let sums: Vec<_> = analysis.cases.iter().filter_map(|case| Some((&case.load, case.seismic.as_ref()?))).collect();
    let language = page.language;
    let rows = sums.iter().map(|(load, own)| {
        [language.term(load).into()].into_iter().chain(cleaned(&own.base_shear).map(|own| number(own, "kN"))).collect()
    });
    page.titled("Base shear", "Earthquake|#=X (kN)|#=Y (kN)|#=Z (kN)", rows);
    let row = |own: &StoreyResult| {
        let pairs = [(&own.shear, "kN"), (&own.drift, "mm"), (&own.theta, "")];
        let values = pairs.into_iter().flat_map(|(pair, unit)| cleaned(pair).map(move |value| number(value, unit)));
        [number(own.level, "m")].into_iter().chain(values).collect()
    };
    let storeys = sums.last().into_iter().flat_map(|(_, combined)| combined.storeys.iter().rev());
    page.titled(
        "Storeys",
        "#Level (m)|#Shear X (kN)|#Shear Y (kN)|#Drift X (mm)|#Drift Y (mm)|#=θx|#=θy",
        storeys.map(row),
    );
    history(page, &analysis.history);
}

fn modes(page: &mut Page, found: &ModalResult) {
    let percentages =
        |ratio: &dyn Fn(usize) -> f64| [0, 1, 2, 5].map(|i| Cell::from(format!("{:.1}", 100.0 * ratio(i))));
    let ratio = |ratios: &[f64], i: usize| ratios.get(i).copied().unwrap_or_default();
    let rows = found.modes.iter().zip(1..).map(|(mode, count): (_, u32)| {
        let cells = [count.to_string().into(), number(mode.frequency, "Hz"), number(mode.period, "s")];
        cells.into_iter().chain(percentages(&|i| ratio(&mode.mass_ratios, i))).collect()
    });
    let sums = percentages(&|i| found.modes.iter().map(|mode| ratio(&mode.mass_ratios, i)).sum());
    let total = ["Σ".into(), "".into(), "".into()].into_iter().chain(sums).collect();
    let columns = "Mode|#Frequency (Hz)|#Period (s)|#Mass X (%)|#Mass Y (%)|#Mass Z (%)|#Mass RZ (%)";
    page.titled("Modes", columns, rows.chain([total]));
}

fn history(page: &mut Page, steps: &[TimeStep]) {
    let Some(first) = steps.first() else { return };
    let language = page.language;
    let plot = |title: String, [y, unit]: [&str; 2], values: fn(&TimeStep) -> &[f64]| {
        let curve = |(axis, label): (usize, &str)| {
            let y: Vec<f64> = steps.iter().map(|step| cleaned(values(step)).nth(axis).unwrap_or_default()).collect();
            let x = steps.iter().map(|step| step.time).collect();
            y.iter().any(|own| *own != 0.0).then(|| Curve { label: label.to_owned(), x, y })
        };
        let [x, x_display_unit, y, y_display_unit] = ["Time", "s", y, unit].map(String::from);
        let curves = ["X", "Y", "Z"].into_iter().enumerate().filter_map(curve).collect();
        Plot { title, x, x_display_unit, y, y_display_unit, curves }
    };
    let shear = plot(language.say("Base shear").to_owned(), ["Force", "kN"], |step| &step.base_shear);
    let moved = first.watched.first().map(|own| {
        plot(format!("{} {}", language.say("Node"), own.node), ["Displacement", "mm"], |step| &step.watched[0].values)
    });
    page.plots([&shear].into_iter().chain(&moved));
    if first.watched.len() > 1 {
        page.remark("Only the first {} of {} watched nodes are plotted.", &[&1, &first.watched.len()]);
    }
}
