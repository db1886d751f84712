//! Checking scripts without running them: statements are compiled, and what would fail is noted.

use std::path::Path;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::globals::Globals;
use super::{Cause, Error, Interp, Result};
use crate::arith::sorting;
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::syntax::{Source, Span};

/// How one file names another.
#[derive(Clone, Copy)]
pub enum Inclusion {
    Script,
    Import,
    Package,
    Spec,
}

type Place = (Rc<Source>, Span);

#[derive(Default)]
pub struct Survey {
    findings: Vec<(Place, String)>,
    /// The variables that some statement so far assigns.
    pub assigned: FxHashSet<u32>,
    /// The names that are known in every file: intrinsics, types, and those that `assigned` tests.
    assumed: FxHashSet<String>,
    /// The variables that the current statement reads, and the earlier ones that had no value.
    reads: Vec<(Place, u32)>,
    unknown: Vec<(Place, u32)>,
    /// The files that the current statement names.
    files: Vec<(Place, Inclusion, String)>,
}

/// One thing that would stop a script.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Finding {
    pub file: String,
    pub line: usize,
    pub message: String,
}

impl Survey {
    pub fn find(&mut self, source: &Rc<Source>, span: Span, message: String) {
        self.findings.push(((source.clone(), span), message));
    }

    pub fn find_error(&mut self, source: &Rc<Source>, error: Error) {
        let error = error.within(source);
        self.findings.extend(
            error.places().first().map(|place| (place.clone(), error.message().to_owned())),
        );
    }

    pub fn assume(&mut self, name: &str) {
        self.assumed.insert(name.into());
    }

    pub fn include(&mut self, inclusion: Inclusion, source: &Rc<Source>, file: &Expr) {
        match &file.kind {
            ExprKind::Text(name) => {
                self.files.push(((source.clone(), file.span), inclusion, name.to_string()))
            }
            _ => self.find(
                source,
                file.span,
                "the name of this file is computed, so the file was not checked".into(),
            ),
        }
    }
}

impl Globals {
    pub fn survey_read(&mut self, source: &Rc<Source>, name: Name) {
        let slots = [self.variable_slot(name.text), self.intrinsic_slot(name.text)];
        if let Some(survey) = &mut self.survey
            && !slots.iter().any(|&slot| self.values[slot as usize].is_defined())
        {
            survey.reads.push(((source.clone(), name.span), slots[0]));
        }
    }
}

impl Interp {
    /// Ends a statement, and surveys the files that it names.
    pub(super) fn follow_survey(&mut self) -> Result<()> {
        let Some(survey) = &mut self.globals.survey else { return Ok(()) };
        let (reads, files) = (std::mem::take(&mut survey.reads), std::mem::take(&mut survey.files));
        let mut failures = Vec::new();
        for (place, inclusion, name) in files {
            let outcome = match inclusion {
                Inclusion::Script
                    if self.find_file(&name).is_ok_and(|path| self.is_loading(&path)) =>
                {
                    Ok(())
                }
                Inclusion::Script => self.load(&name),
                Inclusion::Import => self.import(&name).map(drop),
                Inclusion::Package => self.attach(&name),
                Inclusion::Spec => self.attach_spec(&name),
            };
            match outcome {
                Err(error) if matches!(error.cause(), Cause::Fault) => {
                    failures.push((place, error.message().to_owned()))
                }
                outcome => outcome?,
            }
        }
        if let Some(survey) = &mut self.globals.survey {
            survey.findings.extend(failures);
            let is_unknown = |(_, slot): &(Place, u32)| {
                !survey.assigned.contains(slot) && !self.globals.forwarded.contains(slot)
            };
            survey.unknown.extend(reads.into_iter().filter(is_unknown));
        }
        Ok(())
    }

    /// The syntax errors and the unknown names of scripts and of the files that they name, in order.
    pub fn check_files(&mut self, files: &[&Path]) -> Result<Vec<Finding>> {
        self.globals.survey = Some(Box::default());
        let outcome = files.iter().try_for_each(|file| self.run_file(file));
        let survey = self.globals.survey.take().unwrap_or_default();
        outcome?;
        let mut findings = survey.findings;
        let mut messages = rustc_hash::FxHashMap::default();
        for (place, slot) in survey.unknown {
            let name = &*self.globals.names[slot as usize];
            if !survey.assumed.contains(name) {
                findings.push((
                    place,
                    messages.entry(name).or_insert_with(|| self.globals.unknown(name)).clone(),
                ));
            }
        }
        let located = |((source, span), message): (Place, String)| Finding {
            file: source.name.clone(),
            line: source.position(span).line,
            message,
        };
        Ok(sorting::sorted(findings.into_iter().map(located)).into_iter().dedup().collect())
    }
}
