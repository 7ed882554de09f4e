//! Calls a plugin's design code.

use super::activity::Tag;
use super::function::{read_parameters, with_host};
use super::{Answer, Services};
use crate::abi::*;
use crate::marshal::{Arena, items, read_text};
use crate::{Bay, Check, LimitState, Problem, Span, Standard, Station, Subject, Value};
use std::ffi::c_void;
use std::ptr;

/// A design code of a loaded plugin.
pub struct LoadedDesignCode {
    pub plugin: String,
    pub standard: Standard,
    tag: Tag,
    raw: DovelaDesignCode,
}

/// A code, prepared for one kind of member.
pub struct Checker {
    pub checks: Vec<Check>,
    pub buckles_laterally: bool,
    pub rigidities: Option<[f64; 2]>,
    handle: *mut c_void,
    tag: Tag,
    calls: DovelaDesignCode,
}

// SAFETY: the ABI lets any thread make any call at any time, and the descriptor never changes.
unsafe impl Send for LoadedDesignCode {}
// SAFETY: as above.
unsafe impl Sync for LoadedDesignCode {}
// SAFETY: as above; and no call but `destroy` changes a checker.
unsafe impl Send for Checker {}
// SAFETY: as above.
unsafe impl Sync for Checker {}

/// The items of one subject.
#[derive(Clone, Copy)]
pub enum Demands<'a> {
    Stations(&'a [Station]),
    Bays(&'a [Bay]),
    Spans(&'a [Span]),
}

impl LoadedDesignCode {
    /// # Safety
    /// `raw` comes from the descriptor of a library that stays loaded.
    pub(super) unsafe fn read(plugin: &str, tag: Tag, raw: &DovelaDesignCode) -> Result<Self, String> {
        // SAFETY: the caller's promise.
        let standard = unsafe {
            let [name, title, field] = [raw.name, raw.standard, raw.field].map(|text| read_text(text));
            let material_keys =
                items(raw.material_keys, raw.material_key_count).iter().map(|&key| read_text(key)).collect();
            Standard {
                name,
                title,
                field,
                material_keys,
                parameters: read_parameters(raw.parameters, raw.parameter_count)?,
            }
        };
        if raw.rules.is_none() || raw.create.is_none() || raw.destroy.is_none() || raw.check.is_none() {
            return Err(format!("its design code `{}` lacks `rules`, `create`, `destroy` or `check`", standard.name));
        }
        Ok(Self { plugin: plugin.to_owned(), standard, tag, raw: *raw })
    }

    pub fn rules(&self, services: &dyn Services, request: &Value) -> Answer {
        let mut arena = Arena::default();
        let request = arena.value(request);
        with_host(self.tag, services, |host| {
            // SAFETY: the library stays loaded, and every argument outlives the call.
            Answer::collect(|reply| unsafe {
                self.raw.rules.map_or(DOVELA_FAILED, |rules| rules(host, request, reply))
            })
        })
    }

    /// The checker is `None` if the answer is a refusal or a failure.
    pub fn create(&self, services: &dyn Services, member: &Value) -> (Option<Checker>, Answer) {
        let (mut arena, mut handle) = (Arena::default(), ptr::null_mut());
        let member = arena.value(member);
        let mut answer = with_host(self.tag, services, |host| {
            // SAFETY: the library stays loaded, and every argument outlives the call.
            Answer::collect(|reply| unsafe {
                self.raw.create.map_or(DOVELA_FAILED, |create| create(host, member, &mut handle, reply))
            })
        });
        if answer.status != DOVELA_OK {
            return (None, answer);
        }
        let buckles_laterally = answer.value.flag("buckles_laterally");
        let rigidities = answer.value.numbers("rigidities").try_into().ok();
        let mut checker =
            Checker { checks: Vec::new(), buckles_laterally, rigidities, handle, tag: self.tag, calls: self.raw };
        let read = |check: &Value| {
            let subject = Subject::ALL.into_iter().find(|known| check.optional_text("subject") == Some(known.name()));
            Some(Check::new(
                check.optional_text("name")?,
                subject?,
                LimitState::named(check.optional_text("limit_state")?)?,
            ))
        };
        checker.checks = answer.value.list("checks").iter().map(read).collect::<Option<_>>().unwrap_or_default();
        if checker.checks.is_empty() {
            answer.status = DOVELA_FAILED;
            answer.reports.push(Problem::new("", "it lists no checks, or one that needs a newer Dovela", "").into());
            return (None, answer);
        }
        (Some(checker), answer)
    }
}

impl Checker {
    /// One utilisation for each item, which must be of the check's subject. `options` are `DOVELA_CHECK_*` bits.
    pub fn check(
        &self,
        services: &dyn Services,
        check: usize,
        demands: Demands,
        options: u32,
        known: f64,
    ) -> (Vec<f64>, Answer) {
        let (mut stations, mut bays, mut spans) = (ptr::null(), ptr::null(), ptr::null());
        // The first item's size is the stride by which the plugin reads.
        let (subject, count, sized) = match demands {
            Demands::Stations(items) => {
                stations = items.as_ptr();
                (Subject::Station, items.len(), items.first().is_none_or(|item| item.size == size_of::<Station>()))
            }
            Demands::Bays(items) => {
                bays = items.as_ptr();
                (Subject::Bay, items.len(), items.first().is_none_or(|item| item.size == size_of::<Bay>()))
            }
            Demands::Spans(items) => {
                spans = items.as_ptr();
                (Subject::Span, items.len(), items.first().is_none_or(|item| item.size == size_of::<Span>()))
            }
        };
        assert!(sized && subject == self.checks[check].subject);
        let mut found = vec![f64::NAN; count];
        let utilisations = found.as_mut_ptr();
        let raw = DovelaDemands {
            size: size_of::<DovelaDemands>(),
            check,
            options,
            stations,
            bays,
            spans,
            count,
            utilisations,
            known,
        };
        let answer = with_host(self.tag, services, |host| {
            // SAFETY: the handle is live, the items were checked above, and every argument outlives the call.
            Answer::collect(|reply| unsafe {
                self.calls.check.map_or(DOVELA_FAILED, |call| call(self.handle, host, &raw, reply))
            })
        });
        (found, answer)
    }
}

impl Drop for Checker {
    fn drop(&mut self) {
        if let Some(destroy) = self.calls.destroy {
            // SAFETY: `create` returned this handle, and it is destroyed once.
            self.tag.during(|| unsafe { destroy(self.handle) });
        }
    }
}
