//! Errors and warnings, each with its place and its mend.

use crate::{Freedom, limits, spelling};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// What kind of trouble it is, for programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Syntax,
    UnknownKey,
    UnknownName,
    Missing,
    Duplicate,
    InvalidValue,
    Implausible,
    Unsupported,
    Unused,
    LimitExceeded,
    Mechanism,
    Accuracy,
    NotConverged,
    Unstable,
    Plugin,
    Notice,
    LeftOut,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Key(String),
    Index(usize),
}

/// The way to a value in the model file, such as `load_cases.G.member[1].at`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Path(pub Vec<Step>);

impl Path {
    pub fn object(collection: &str, id: &str) -> Self {
        Self(vec![Step::Key(collection.to_owned()), Step::Key(id.to_owned())])
    }

    /// Extends the path by a field as plugins write it, such as `loads[2].x`.
    pub fn then(mut self, field: &str) -> Self {
        for part in field.split(['.', '[']).filter(|part| !part.is_empty()) {
            let index = part.strip_suffix(']').and_then(|digits| digits.parse().ok());
            self.0.push(index.map_or_else(|| Step::Key(part.to_owned()), Step::Index));
        }
        self
    }
}

impl fmt::Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, step) in self.0.iter().enumerate() {
            let dot = if position == 0 { "" } else { "." };
            match step {
                Step::Index(index) => write!(out, "[{index}]")?,
                Step::Key(key) if key.is_empty() || key.contains(['.', '[', ' ']) => write!(out, "{dot}{key:?}")?,
                Step::Key(key) => write!(out, "{dot}{key}")?,
            }
        }
        Ok(())
    }
}

/// A [`Path`] that costs nothing until something is wrong there.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    Root,
    Key(&'a Place<'a>, &'a str),
    Index(&'a Place<'a>, usize),
}

impl<'a> Place<'a> {
    pub fn key(&'a self, key: &'a str) -> Self {
        Self::Key(self, key)
    }

    pub fn index(&'a self, index: usize) -> Self {
        Self::Index(self, index)
    }
}

impl From<Place<'_>> for Path {
    fn from(place: Place<'_>) -> Self {
        let (parent, step) = match place {
            Place::Root => return Self::default(),
            Place::Key(parent, key) => (parent, Step::Key(spelling::printable(key, limits::ID_LENGTH))),
            Place::Index(parent, index) => (parent, Step::Index(index)),
        };
        let mut path = Self::from(*parent);
        path.0.push(step);
        path
    }
}

/// A node, and the global directions in which it moves freely.
#[derive(Clone, Debug, PartialEq)]
pub struct Motion {
    pub node: String,
    pub freedoms: Vec<Freedom>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub reason: Reason,
    pub path: Path,
    pub message: String,
    /// How to mend it.
    pub help: String,
    /// From 1, if the input was a file.
    pub line: Option<u32>,
    /// For a mechanism.
    pub motions: Vec<Motion>,
}

impl Diagnostic {
    pub fn error(reason: Reason, path: impl Into<Path>, message: impl AsRef<str>, help: impl AsRef<str>) -> Self {
        let shown = |text: &str| spelling::printable(text, limits::TEXT_LENGTH);
        let (message, help) = (shown(message.as_ref()), shown(help.as_ref()));
        Self { severity: Severity::Error, reason, path: path.into(), message, help, line: None, motions: Vec::new() }
    }

    pub fn warning(reason: Reason, path: impl Into<Path>, message: impl AsRef<str>, help: impl AsRef<str>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(reason, path, message, help) }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// All that is wrong with one input, up to [`limits::DIAGNOSTICS`] of each severity.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let count = if diagnostic.is_error() { &mut self.errors } else { &mut self.warnings };
        *count += 1;
        if *count <= limits::DIAGNOSTICS {
            self.kept.push(diagnostic);
        } else if *count == limits::DIAGNOSTICS + 1 {
            let message = format!("there are more than {} of these; the rest are not shown", limits::DIAGNOSTICS);
            let notice =
                Diagnostic::error(Reason::LimitExceeded, Place::Root, message, "mend those above and run again");
            self.kept.push(Diagnostic { severity: diagnostic.severity, ..notice });
        }
    }

    /// Reports an error, and gives the `None` that stands in for the bad value.
    pub fn refuse<T>(
        &mut self,
        reason: Reason,
        path: impl Into<Path>,
        message: impl AsRef<str>,
        help: impl AsRef<str>,
    ) -> Option<T> {
        self.error(reason, path, message, help);
        None
    }

    pub fn error(&mut self, reason: Reason, path: impl Into<Path>, message: impl AsRef<str>, help: impl AsRef<str>) {
        self.push(Diagnostic::error(reason, path, message, help));
    }

    pub fn warn(&mut self, reason: Reason, path: impl Into<Path>, message: impl AsRef<str>, help: impl AsRef<str>) {
        self.push(Diagnostic::warning(reason, path, message, help));
    }

    /// Counts those that were not kept too.
    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// True once further errors would not be shown, so that looking for them is wasted.
    pub fn is_full(&self) -> bool {
        self.errors > limits::DIAGNOSTICS
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.kept.iter()
    }

    pub fn into_vec(self) -> Vec<Diagnostic> {
        self.kept
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        diagnostics.into_iter().for_each(|diagnostic| self.push(diagnostic));
    }
}
