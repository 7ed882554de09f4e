//! Documents of other programs.

use dovela_exchange::{Format, Imported, Kind, Log, Mapping, Options, Refusal};
use dovela_input::Checked;
use dovela_kernel::Registry;
use dovela_model::{Diagnostic, Diagnostics, Path, Reason, units};
use dovela_proto::v1;

/// In metres.
const GREATEST_TOLERANCE: f64 = 1.0;

pub fn import(
    format: Format,
    document: &v1::Document,
    given: &v1::ImportOptions,
    registry: &Registry,
) -> Checked<Imported> {
    let mut found = Diagnostics::default();
    let imported = options(format, given, &mut found).and_then(|options| {
        format.import(&document.content, &options, registry).map_err(|refusal| found.push(refused(refusal))).ok()
    });
    Checked { value: imported, diagnostics: found.into_vec() }
}

/// The account of the import comes as warnings, and what is missing as errors.
pub fn runnable(
    format: Format,
    document: &v1::Document,
    given: &v1::ImportOptions,
    registry: &Registry,
) -> Checked<v1::Model> {
    let Checked { value, mut diagnostics } = import(format, document, given, registry);
    diagnostics.extend(value.iter().flat_map(|imported| account(&imported.log)));
    let is_whole = !diagnostics.iter().any(Diagnostic::is_error);
    Checked { value: value.filter(|_| is_whole).map(|imported| imported.model), diagnostics }
}

pub fn refuse_options() -> Checked<v1::Model> {
    let (message, help) = ("a length unit, a tolerance and a mapping are only for IFC, SAF and DXF", "remove them");
    Checked { value: None, diagnostics: vec![Diagnostic::error(Reason::Unsupported, Path::default(), message, help)] }
}

pub fn refused(Refusal { message, help, line }: Refusal) -> Diagnostic {
    Diagnostic { line, ..Diagnostic::error(Reason::Syntax, Path::default(), message, help) }
}

fn account(log: &Log) -> Vec<Diagnostic> {
    let diagnostic = |entry: &dovela_exchange::Entry| {
        let message = format!("{}: {entry}", entry.kind.name());
        let reason = match entry.kind {
            Kind::Missing => {
                let help = "`dovela import` writes the model as it is, for you to complete";
                return Diagnostic::error(Reason::Missing, Path::default(), message, help);
            }
            Kind::Skipped if entry.is_loss => {
                let message = format!("skipped: THE RESULTS LACK THIS, and may be unsafe: {entry}");
                let help = "`dovela import` writes the model; add what it lacks, and run that";
                return Diagnostic::warning(Reason::LeftOut, Path::default(), message, help);
            }
            Kind::Doubtful => Reason::Implausible,
            Kind::Read | Kind::Assumed | Kind::Repaired | Kind::Skipped => Reason::Notice,
        };
        Diagnostic::warning(reason, Path::default(), message, "")
    };
    // One for all that was read, which would otherwise bury the rest.
    let (read, mut others): (Vec<_>, Vec<_>) = log.in_order().into_iter().partition(|entry| entry.kind == Kind::Read);
    // Losses come last, next to the results.
    others.sort_by_key(|entry| entry.is_loss);
    let text = read.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ");
    [&dovela_exchange::Entry { kind: Kind::Read, text, objects: Vec::new(), is_loss: false }]
        .into_iter()
        .chain(others)
        .map(diagnostic)
        .collect()
}

fn options(format: Format, given: &v1::ImportOptions, found: &mut Diagnostics) -> Option<Options> {
    let (mut options, path) =
        (Options { tolerance: given.tolerance, ..Options::default() }, |key| Path::default().then(key));
    if !given.length_unit.is_empty() {
        match units::parse_quantity(&format!("1 {}", given.length_unit), "m") {
            Ok(unit) if !unit.bare && given.length_unit.trim().starts_with(char::is_alphabetic) => {
                options.length_unit = Some(unit.value)
            }
            _ => found.error(
                Reason::InvalidValue,
                path("length_unit"),
                "this is no unit of length",
                "write m, cm, mm, in or ft",
            ),
        }
    }
    if given.tolerance.is_some_and(|own| !(1e-9..=GREATEST_TOLERANCE).contains(&own)) {
        found.error(
            Reason::InvalidValue,
            path("tolerance"),
            "it must be above zero, and at most 1 m",
            "give it with its unit, such as \"5 mm\"",
        );
    }
    if let Some(file) = &given.mapping {
        let Checked { value, diagnostics } = Mapping::read(&file.name, &file.content, format);
        // Its lines would be taken for the document's.
        let named = |own: Diagnostic| {
            let place = own.line.map_or(String::new(), |line| format!(", line {line}"));
            Diagnostic { message: format!("{} (in the mapping{place})", own.message), line: None, ..own }
        };
        found.extend(diagnostics.into_iter().map(named));
        options.mapping = value?;
    }
    (found.error_count() == 0).then_some(options)
}
