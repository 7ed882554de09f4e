//! Writes a run as one JSON object, while it goes on.

use crate::json::{Head, Json, Tail};
use crate::{AnalysisResults, Run};
use dovela_proto::v1::CaseResult;
use serde::Serialize;
use serde_json::Value;
use std::io::{self, Write};

/// A whole run as a tree.
pub fn json_value(run: &Run) -> Value {
    let mut text = Vec::new();
    let written = JsonWriter::new(&mut text).finish(run);
    written.ok().and_then(|()| serde_json::from_slice(&text).ok()).unwrap_or_default()
}

/// The bytes do not depend on when, or whether, [`advance`](Self::advance) is called.
pub struct JsonWriter<W> {
    out: W,
    /// Analyses that have been begun; all but the last are ended.
    begun: usize,
    /// Of the last.
    cases: usize,
}

impl<W: Write> JsonWriter<W> {
    pub fn new(out: W) -> Self {
        Self { out, begun: 0, cases: 0 }
    }

    /// Writes the cases to which nothing more can come, and takes them out of the run.
    pub fn advance(&mut self, run: &mut Run) -> io::Result<()> {
        if run.analyses.last().is_none_or(|last| last.cases.len() < 2 || !has_cases(last)) {
            return Ok(());
        }
        self.begin_last(run)?;
        let (last, earlier) = run.analyses.split_last_mut().ok_or(io::ErrorKind::InvalidInput)?;
        earlier
            .iter_mut()
            .for_each(|written| *written = AnalysisResults { id: written.id.clone(), ..Default::default() });
        let finished = last.cases.len() - 1;
        last.cases.drain(..finished).try_for_each(|case| self.case(&case))
    }

    pub fn finish(mut self, run: &Run) -> io::Result<()> {
        self.begin_last(run)?;
        run.analyses.last().map_or(Ok(()), |last| self.end(last))?;
        self.out.write_all(b"}")?;
        self.entries(",", &Json(&Tail(run)))?;
        self.out.write_all(b"}\n")?;
        self.out.flush()
    }

    fn begin_last(&mut self, run: &Run) -> io::Result<()> {
        if self.begun == 0 {
            self.entries("{", &Json(&Head(run)))?;
            self.out.write_all(br#","analyses":{"#)?;
        }
        for (index, analysis) in run.analyses.iter().enumerate().skip(self.begun) {
            if index > 0 {
                self.end(&run.analyses[index - 1])?;
            }
            self.key(index, &analysis.id)?;
            self.out.write_all(if has_cases(analysis) { br#"{"cases":{"# } else { b"{" })?;
            (self.begun, self.cases) = (index + 1, 0);
        }
        Ok(())
    }

    fn end(&mut self, analysis: &AnalysisResults) -> io::Result<()> {
        if has_cases(analysis) {
            analysis.cases.iter().try_for_each(|case| self.case(case))?;
            self.out.write_all(b"}")?;
        }
        self.entries(if has_cases(analysis) { "," } else { "" }, &Json(analysis))?;
        self.out.write_all(b"}")
    }

    fn case(&mut self, case: &CaseResult) -> io::Result<()> {
        self.key(self.cases, &case.load)?;
        self.cases += 1;
        Ok(serde_json::to_writer(&mut self.out, &Json(case))?)
    }

    fn key(&mut self, place: usize, key: &str) -> io::Result<()> {
        write!(self.out, "{}{}:", if place > 0 { "," } else { "" }, Value::from(key))
    }

    /// Those of an object, if it has any, without its braces and after a prefix.
    fn entries(&mut self, prefix: &str, object: &impl Serialize) -> io::Result<()> {
        match &serde_json::to_vec(object)?[..] {
            [_, entries @ .., _] if !entries.is_empty() => {
                self.out.write_all(prefix.as_bytes()).and_then(|()| self.out.write_all(entries))
            }
            _ => Ok(()),
        }
    }
}

fn has_cases(analysis: &AnalysisResults) -> bool {
    analysis.buckling.is_none() && analysis.modes.is_empty()
}
