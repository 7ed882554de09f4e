//! Diagnostics as messages.

use dovela_model::{Diagnostic, Motion, Path, Reason, Step};
use dovela_proto::v1;

/// A diagnostic of a model, whose path leads through a collection to an object.
pub fn diagnostic(found: &Diagnostic) -> v1::Diagnostic {
    match found.path.0.as_slice() {
        [Step::Key(collection), Step::Key(object), field @ ..] => {
            let field = Path(field.to_vec()).to_string();
            v1::Diagnostic { collection: collection.clone(), object: object.clone(), field, ..input_diagnostic(found) }
        }
        _ => input_diagnostic(found),
    }
}

/// A diagnostic whose whole path is a field, as in a calculation.
pub fn input_diagnostic(found: &Diagnostic) -> v1::Diagnostic {
    let motion = |motion: &Motion| v1::Motion {
        node: motion.node.clone(),
        freedoms: motion.freedoms.iter().map(|&freedom| freedom as i32 + 1).collect(),
    };
    v1::Diagnostic {
        severity: if found.is_error() { v1::Severity::Error } else { v1::Severity::Warning }.into(),
        reason: reason(found.reason).into(),
        message: found.message.clone(),
        help: found.help.clone(),
        path: found.path.to_string(),
        collection: String::new(),
        object: String::new(),
        field: found.path.to_string(),
        line: found.line.unwrap_or(0),
        motions: found.motions.iter().map(motion).collect(),
    }
}

fn reason(reason: Reason) -> v1::Reason {
    match reason {
        Reason::Syntax => v1::Reason::Syntax,
        Reason::UnknownKey => v1::Reason::UnknownKey,
        Reason::UnknownName => v1::Reason::UnknownName,
        Reason::Missing => v1::Reason::Missing,
        Reason::Duplicate => v1::Reason::Duplicate,
        Reason::InvalidValue => v1::Reason::InvalidValue,
        Reason::Implausible => v1::Reason::Implausible,
        Reason::Unsupported => v1::Reason::Unsupported,
        Reason::Unused => v1::Reason::Unused,
        Reason::LimitExceeded => v1::Reason::LimitExceeded,
        Reason::Mechanism => v1::Reason::Mechanism,
        Reason::Accuracy => v1::Reason::Accuracy,
        Reason::NotConverged => v1::Reason::NotConverged,
        Reason::Unstable => v1::Reason::Unstable,
        Reason::Plugin => v1::Reason::Plugin,
        Reason::Notice => v1::Reason::Notice,
        Reason::LeftOut => v1::Reason::LeftOut,
    }
}
